// All of `stiles run` but its command line.
#pragma once

#include <filesystem>

#include "app/command.hpp"
#include "core/communicator.hpp"
#include "io/config/config.hpp"

namespace stiles {

struct RunRequest {
  Config config;
  std::filesystem::path folder;
  std::filesystem::path from;  ///< a run, or one of its files, to take the first state from
  bool overwrite = false;
  double deadline = never;  ///< when to have stopped by, on the clock of wall_seconds()
  bool quiet = false;       ///< no messages, and no log
};

/// Starts, resumes or extends the run, or finds that it has ended. Collective. Nothing on disk
/// changes before the input has passed all checks.
ExitStatus simulate(const RunRequest& request, const Communicator& ranks);

/// The root's configuration, on all ranks.
Config share_config(const Config& config, const Communicator& ranks);
/// load_config on the root, which shares the result.
Config load_shared_config(const std::string& path_or_name,
                          const std::vector<std::string>& overrides, const Communicator& ranks);

}  // namespace stiles
