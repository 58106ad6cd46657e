// Which run a command line means. No MPI here.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/config/config.hpp"

namespace stiles {

struct RunChoice {
  Config config;
  std::filesystem::path folder;
};

struct RunWords {
  std::string source;  ///< a configuration, or the folder of a run
  std::vector<std::string> overrides;
  std::string out;  ///< empty if no folder was named
  std::string from;
  bool overwrite = false;
};

/// A run's folder, or its config.yaml, means that run wherever it now lies. Any other configuration
/// means runs/NAME. `out` overrules both. Throws InputError.
RunChoice choose_run(const RunWords& words);

}  // namespace stiles
