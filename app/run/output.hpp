// Something that a run writes as it goes. A new one is a file of its own and a line in outputs.cpp.
#pragma once

#include <memory>
#include <vector>

#include "app/run/run_log.hpp"
#include "app/run/schedule.hpp"
#include "io/run/run_folder.hpp"

namespace stiles {

/// A run just after a step, or at its start.
struct Moment {
  Solver& solver;
  Clock clock;
  double previous_time;  ///< negative at the start
  bool at_end;
  StepReport last_step;
  double acceleration = 1;  ///< the factor on the mean entropy's change in that step

  bool is_due(Schedule schedule) const { return schedule.is_due(previous_time, clock.time); }
};

/// All methods but state() are collective.
class Output {
 public:
  virtual ~Output() = default;

  /// The numbers that a checkpoint must keep for it. One that a checkpoint lacks keeps its value.
  virtual std::vector<StateScalar> state() { return {}; }
  /// Before a resume, with its state restored: throws InputError if it cannot go on from the files
  /// that are there. It changes nothing on disk.
  virtual void inspect() {}
  /// Makes its files those of a run that has just reached `clock`.
  virtual void rewind(Clock clock) = 0;
  /// Is called at the start and after every step, and writes if it is due.
  virtual void observe(const Moment& now) = 0;
  /// Brings its files to the disk, since no checkpoint may be ahead of them.
  virtual void sync() {}
};

/// What an output may use. All of it outlives the output.
struct OutputContext {
  const Config& config;
  const RunFolder& folder;
  const Communicator& ranks;
  RunLog& log;
};

using Outputs = std::vector<std::unique_ptr<Output>>;

Outputs make_outputs(const OutputContext& run);
std::vector<StateScalar> state_of(const Outputs& outputs);

}  // namespace stiles
