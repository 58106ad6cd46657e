// The Slurm script that runs a simulation, job after job.
#pragma once

#include <filesystem>
#include <string>

#include "app/site.hpp"
#include "io/config.hpp"

namespace stiles {

/// All paths are absolute.
struct JobChain {
  Config config;
  Site site;
  std::filesystem::path program;
  std::filesystem::path folder;  ///< of the run
  std::filesystem::path from;    ///< the run to start from, or empty
  int ranks = 1;
  int wall_limit = 0;  ///< seconds for each job

  /// Holds the script and the jobs' logs.
  std::filesystem::path job_folder() const { return folder / "slurm"; }
};

/// Seconds in a duration, or in Slurm's H:MM:SS or D-H[:MM[:SS]]. Throws InputError.
int parse_wall_limit(const std::string& text);

/// It holds the configuration, so later edits of any file do not reach the chain. Throws
/// InputError.
std::string batch_script(const JobChain& chain);

}  // namespace stiles
