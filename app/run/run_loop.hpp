// Steps a solver to the end of a run, and writes the output on the way.
#pragma once

#include <string>

#include "app/command.hpp"
#include "app/run/acceleration.hpp"
#include "app/run/output.hpp"
#include "io/run/checkpoint.hpp"
#include "io/run/run_folder.hpp"

namespace stiles {

/// All methods are collective.
class RunLoop {
 public:
  RunLoop(const OutputContext& run, Solver& solver, Outputs outputs, Acceleration acceleration,
          Progress progress);

  /// Makes the folder that of a run that has just come this far.
  void prepare_folder();
  /// Writes the output and the checkpoint of time zero.
  void write_start();
  /// So that the folder soon holds a checkpoint of the keys that are now in force.
  void save_after_next_step() { saved_at_ = -never; }
  /// Takes at least one step. Stops in time to have a checkpoint by `deadline`, on the clock of
  /// wall_seconds().
  ExitStatus run(double deadline);
  /// Leaves word of a failure in the folder, as far as it can.
  void record_failure(const std::string& message);

 private:
  /// What all ranks have agreed to do after a step.
  struct Decision {
    bool checkpoint = false;
    bool status = false;
    std::string stop_cause;
  };

  void step();
  void write_output(double previous_time);
  Decision decide(double deadline) const;
  void save();
  void write_status(const char* status);
  void close(const char* status, const std::string& outcome);
  bool at_end() const { return progress_.clock.time >= config_.end_time; }

  const Config& config_;
  const RunFolder& folder_;
  Solver& solver_;
  const Communicator& ranks_;
  RunLog& log_;

  Outputs outputs_;
  Acceleration acceleration_;
  Progress progress_;
  StepReport last_step_;

  // Wall-clock times and durations
  double began_at_;
  double saved_at_;
  double status_at_ = 0;
  double longest_turn_ = 0;  // a step with its output
  double longest_save_ = 0;
};

}  // namespace stiles
