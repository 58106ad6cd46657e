// The Slurm script that runs a simulation or a study, job after job.
#pragma once

#include <filesystem>
#include <string>

#include "app/site.hpp"
#include "io/config.hpp"
#include "io/study_file.hpp"

namespace stiles {

/// All paths are absolute.
struct JobChain {
  std::string name;
  Site site;
  std::filesystem::path program;
  std::filesystem::path folder;  ///< of the run or the study
  int ranks = 1;
  int wall_limit = 0;  ///< seconds for each job

  /// Holds the script and the jobs' logs.
  std::filesystem::path job_folder() const { return folder / "slurm"; }
};

struct RunChain : JobChain {
  Config config;
  std::filesystem::path from;  ///< the run to start from, or empty
};

/// Seconds in a duration, or in Slurm's H:MM:SS or D-H[:MM[:SS]]. Throws InputError.
int parse_wall_limit(const std::string& text);

/// It holds the configuration, so later edits of any file do not reach the chain. Throws
/// InputError.
std::string batch_script(const RunChain& chain);
/// The same for a study.
std::string batch_script(const JobChain& chain, const StudyFile& study);

/// Throws InputError if sbatch is not on the PATH.
std::string find_sbatch();
/// Writes the script into the chain's folder, and hands it to `sbatch`. Throws RunError.
void submit_script(const std::string& sbatch, const JobChain& chain, const std::string& script);

}  // namespace stiles
