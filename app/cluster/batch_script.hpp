// The Slurm script that runs a simulation or a study, job after job.
#pragma once

#include <filesystem>
#include <string>

#include "app/cluster/site.hpp"
#include "io/config/config.hpp"

namespace stiles {

/// All paths are absolute.
struct JobChain {
  std::string name;
  Site site;
  std::filesystem::path program;
  std::filesystem::path folder;  ///< of the run or the study
  int ranks = 1;
  int wall_limit = 0;  ///< seconds for each job
  int threads = 0;     ///< in each rank; 0 leaves it to the site's options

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

/// The parts of the script, in the shell's language, that depend on what the jobs do.
struct JobWork {
  std::string writer;    ///< the command that writes the script
  std::string files;     ///< writes the input
  std::string progress;  ///< prints something that changes when a job gets anywhere
  std::string command;   ///< takes --out and --walltime
};

/// Lines of a script that write `text` to a file in the job folder.
std::string held_file(const std::string& name, const std::string& text);
/// A line that copies `original` to a path in the work's folder, unless a file is there.
std::string copied_file(const std::filesystem::path& copy, const std::filesystem::path& original);
/// The script for any work.
std::string chain_script(const JobChain& chain, const JobWork& work);

/// Throws InputError if sbatch is not on the PATH.
std::string find_sbatch();
/// Writes the script into the chain's folder, and hands it to `sbatch`. Throws RunError.
void submit_script(const std::string& sbatch, const JobChain& chain, const std::string& script);

}  // namespace stiles
