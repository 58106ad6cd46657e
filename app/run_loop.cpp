#include "app/run_loop.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "app/schedule.hpp"
#include "app/stop_signals.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "core/timers.hpp"
#include "io/series.hpp"

namespace stiles {
namespace {

constexpr double seconds_between_statuses = 2;

}  // namespace

RunLoop::RunLoop(const Config& config, const RunFolder& folder, Solver& solver,
                 const Communicator& ranks, RunLog& log, Progress progress)
    : config_(config),
      folder_(folder),
      solver_(solver),
      ranks_(ranks),
      log_(log),
      progress_(std::move(progress)),
      began_at_(wall_seconds()),
      saved_at_(began_at_) {}

void RunLoop::prepare_folder(const std::string& series) {
  ranks_.on_root([&] {
    write_status("running");
    replace_file(folder_.config_path(), to_yaml(config_));
    for (const StepFiles& files : {folder_.checkpoints(), folder_.snapshots()}) {
      make_folder(files.folder());
      files.remove_after(progress_.clock.step);
    }
    replace_file(folder_.series_path(), series);
  });
}

void RunLoop::write_start() {
  write_output(-1);
  save();
}

ExitStatus RunLoop::run(double deadline) {
  log_.start_progress(progress_.clock.time, config_.end_time);
  diagnostics_ = solver_.diagnose();
  while (true) {
    const double previous_time = progress_.clock.time;
    const double start = wall_seconds();
    step();
    write_output(previous_time);
    log_.progress(progress_.clock, last_step_.dt, diagnostics_);
    longest_turn_ = std::max(longest_turn_, wall_seconds() - start);

    const Decision decision = decide(deadline);
    if (at_end() || decision.checkpoint) save();
    if (at_end()) {
      close("finished", "Finished");
      return ExitStatus::done;
    }
    if (!decision.stop_cause.empty()) {
      close("stopped", "Stopped by " + decision.stop_cause);
      log_.line("Run it again, without --overwrite, to go on from here.");
      return ExitStatus::stopped;
    }
  }
}

void RunLoop::step() {
  Clock& clock = progress_.clock;
  const double time_left = config_.end_time - clock.time;
  const double start = wall_seconds();
  try {
    last_step_ = solver_.advance(time_left);
  } catch (const RunError& error) {
    throw RunError(fmt::format("step {}, day {:.6g}: {}", clock.step + 1,
                               clock.time / seconds_per_day, error.what()));
  }
  progress_.stepping_seconds += wall_seconds() - start;
  clock.time = last_step_.dt == time_left ? config_.end_time : clock.time + last_step_.dt;
  ++clock.step;
  progress_.iterations_since_row += last_step_.pressure_iterations;
}

void RunLoop::write_output(double previous_time) {
  const Clock clock = progress_.clock;
  const auto is_due = [&](Schedule schedule) {
    return at_end() || schedule.is_due(previous_time, clock.time);
  };
  const OutputConfig& output = config_.output;
  if (is_due({0, output.series_every})) write_row();
  if (is_due({output.snapshots_from, output.snapshot_every})) {
    write_snapshot(folder_.snapshots().path(clock.step), config_, clock, last_step_.dt, solver_,
                   ranks_);
  }
}

void RunLoop::write_row() {
  const Clock clock = progress_.clock;
  const auto steps = static_cast<double>(clock.step - progress_.last_row_step);
  diagnostics_ = solver_.diagnose();
  const SeriesRow row{clock, last_step_, progress_.iterations_since_row / std::max(steps, 1.0),
                      diagnostics_};
  progress_.last_row_step = clock.step;
  progress_.iterations_since_row = 0;
  ranks_.on_root([&] {
    File(folder_.series_path(), O_WRONLY | O_APPEND).write(series_line(row));
    if (wall_seconds() > status_at_ + seconds_between_statuses) write_status("running");
  });
}

/// Clocks differ between ranks, and a signal may reach only some.
RunLoop::Decision RunLoop::decide(double deadline) const {
  const double now = wall_seconds();
  // Until a checkpoint has been timed, it is taken to cost as much as twenty steps.
  const double save_time = longest_save_ > 0 ? longest_save_ : 20 * longest_turn_;
  std::array votes{static_cast<double>(stop_signal()),
                   now + 2 * (longest_turn_ + save_time) - deadline,
                   now - saved_at_ - config_.output.checkpoint_every};
  ranks_.max(votes);
  const auto [signal, past_deadline, past_checkpoint] = votes;
  if (signal > 0) return {true, stop_signal_name(static_cast<int>(signal))};
  if (past_deadline >= 0) return {true, "--walltime"};
  return {past_checkpoint >= 0, ""};
}

void RunLoop::save() {
  const double start = wall_seconds();
  // No checkpoint may be ahead of the output on disk.
  ranks_.on_root([&] { File(folder_.series_path(), O_WRONLY).sync(); });
  write_checkpoint(folder_.checkpoints(), config_, progress_, solver_, ranks_);
  saved_at_ = wall_seconds();
  longest_save_ = std::max(longest_save_, saved_at_ - start);
  log_.record(fmt::format("Checkpoint of step {}, written in {}", progress_.clock.step,
                          format_wall_time(saved_at_ - start)));
}

/// For the root alone.
void RunLoop::write_status(const char* status) {
  folder_.write_status({status, progress_.clock, progress_.stepping_seconds, ranks_.size()});
  status_at_ = wall_seconds();
}

void RunLoop::record_failure(const std::string& message) {
  log_.record("Failed: " + message);
  try {
    if (ranks_.is_root()) write_status("failed");
  } catch (const RunError& error) {
    log_.record(error.what());  // The first failure is the one to report.
  }
}

void RunLoop::close(const char* status, const std::string& outcome) {
  ranks_.on_root([&] { write_status(status); });
  const Clock clock = progress_.clock;
  const double point_steps = config_.grid.points() * static_cast<double>(clock.step);
  log_.line(fmt::format("{} at day {:.6g}, step {}, after {}; a step takes {:.1f} ns per point",
                        outcome, clock.time / seconds_per_day, clock.step,
                        format_wall_time(wall_seconds() - began_at_),
                        1e9 * progress_.stepping_seconds / point_steps));
  std::string phases = "Seconds by phase, on the root:";
  for (std::size_t n = 0; n < phase_names.size(); ++n) {
    phases += fmt::format(" {} {:.3g}", phase_names.at(n), phase_costs().at(n).seconds);
  }
  log_.record(phases);
}

}  // namespace stiles
