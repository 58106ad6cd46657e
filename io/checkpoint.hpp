// A checkpoint is a snapshot that also holds all that the next step and the next output depend on.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "io/run_folder.hpp"
#include "io/snapshot.hpp"

namespace stiles {

/// The state of the run loop.
struct Progress {
  Clock clock;
  std::int64_t last_row_step = 0;
  double iterations_since_row = 0;
  double stepping_seconds = 0;  ///< wall time
  std::string started_from;     ///< the run that --from named, if any
};

struct Checkpoint {
  std::filesystem::path path;
  Config config;
  Progress progress;
};

// All that follows is collective.

/// Reads the new file back before it gets its name, then removes all but the one before it. Throws
/// RunError, leaving the older ones, if the state is not finite or the disk fails.
void write_checkpoint(const StepFiles& files, const Config& config, const Progress& progress,
                      Solver& solver, const Communicator& ranks);

/// The newest file that is not damaged, if any. `on_damage` hears what ails each newer one.
std::optional<std::filesystem::path> newest_sound_file(
    const StepFiles& files, const Communicator& ranks,
    const std::function<void(const std::string&)>& on_damage);

Checkpoint read_checkpoint(const std::filesystem::path& path, const Communicator& ranks);
void restore_state(const Checkpoint& checkpoint, Solver& solver, const Communicator& ranks);

}  // namespace stiles
