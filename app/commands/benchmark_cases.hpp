// The community benchmarks, each under the name of its shipped configuration.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "app/commands/benchmark_run.hpp"

namespace stiles {

struct BenchmarkValue {
  std::string name;
  double value;
  double published;
  double tolerance;  ///< relative
};

using BenchmarkCase = std::vector<BenchmarkValue> (*)(const Trial&);

const std::map<std::string, BenchmarkCase>& benchmark_cases();

}  // namespace stiles
