// Whether one run behaves like another, as a twin should.
#pragma once

#include <string>
#include <vector>

#include "app/report/run_measures.hpp"

namespace stiles {

struct Criterion {
  std::string key;
  std::string label;
  double value;  ///< NaN if it cannot be measured
  double error;
  double least, most;

  bool is_met() const { return least <= value && value <= most; }
};

struct Verdict {
  std::size_t run, reference;
  std::vector<Criterion> criteria;

  /// "yes", "no", or "unknown" if only values that are missing stand in the way.
  std::string outcome() const;
};

/// A spectral run is held against the first MPDATA run of the same star, and any other run against
/// the first of all.
std::vector<Verdict> judge_runs(std::vector<RunMeasures>& runs);

}  // namespace stiles
