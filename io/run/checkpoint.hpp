// A checkpoint is a snapshot that also holds all that the next step and the next output depend on.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "io/run/run_folder.hpp"
#include "io/run/snapshot.hpp"

namespace stiles {

/// The state of the run loop.
struct Progress {
  Clock clock;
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
                      Solver& solver, const std::vector<StateScalar>& outputs,
                      const Communicator& ranks);

/// The newest file that is not damaged, if any. `on_damage` hears what ails each newer one.
std::optional<std::filesystem::path> newest_sound_file(
    const StepFiles& files, const Communicator& ranks,
    const std::function<void(const std::string&)>& on_damage);

Checkpoint read_checkpoint(const std::filesystem::path& path, const Communicator& ranks);
/// Sets those of the outputs' numbers that the checkpoint has.
void restore_outputs(const Checkpoint& checkpoint, const std::vector<StateScalar>& outputs,
                     const Communicator& ranks);
void restore_state(const Checkpoint& checkpoint, Solver& solver, const Communicator& ranks);

}  // namespace stiles
