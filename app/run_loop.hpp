// Steps a solver to the end of a run, and writes the output on the way.
#pragma once

#include <optional>

#include "app/command.hpp"
#include "app/run_log.hpp"
#include "io/run_folder.hpp"

namespace stiles {

/// All methods are collective.
class RunLoop {
 public:
  RunLoop(const Config& config, const RunFolder& folder, Solver& solver, const Communicator& ranks,
          RunLog& log);

  /// Writes the output of time zero.
  void begin();
  ExitStatus run();
  /// Leaves word of a failure in the folder, as far as it can.
  void record_failure(const std::string& message);

 private:
  void step();
  void write_output(double previous_time);
  void write_row();
  void write_status(const char* status);
  void log_timings(const char* outcome);
  bool at_end() const { return clock_.time >= config_.end_time; }

  const Config& config_;
  const RunFolder& folder_;
  Solver& solver_;
  const Communicator& ranks_;
  RunLog& log_;

  Clock clock_;
  StepReport last_step_;
  SeriesRow last_row_;
  double iterations_since_row_ = 0;
  double stepping_seconds_ = 0;
  double began_at_;  // wall-clock times
  double status_at_ = 0;
};

}  // namespace stiles
