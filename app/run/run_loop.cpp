#include "app/run/run_loop.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "app/cluster/stop_signals.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "core/timers.hpp"
#include "io/config/quantity.hpp"

namespace stiles {
namespace {

constexpr double seconds_between_statuses = 2;

}  // namespace

RunLoop::RunLoop(const OutputContext& run, Solver& solver, Outputs outputs,
                 Acceleration acceleration, Progress progress)
    : config_(run.config),
      folder_(run.folder),
      solver_(solver),
      ranks_(run.ranks),
      log_(run.log),
      outputs_(std::move(outputs)),
      acceleration_(std::move(acceleration)),
      progress_(std::move(progress)),
      began_at_(wall_seconds()),
      saved_at_(began_at_) {}

void RunLoop::prepare_folder() {
  ranks_.on_root([&] {
    write_status("running");
    replace_file(folder_.config_path(), to_yaml(config_));
    make_folder(folder_.checkpoints().folder());
    folder_.checkpoints().remove_after(progress_.clock.step);
  });
  for (const auto& output : outputs_) output->rewind(progress_.clock);
}

void RunLoop::write_start() {
  write_output(-1);
  save();
}

ExitStatus RunLoop::run(double deadline) {
  log_.start_progress(progress_.clock.time, config_.end_time);
  log_.watch(solver_.diagnose());
  while (true) {
    const double previous_time = progress_.clock.time;
    const double start = wall_seconds();
    step();
    write_output(previous_time);
    log_.progress(progress_.clock, last_step_.dt);
    longest_turn_ = std::max(longest_turn_, wall_seconds() - start);

    const Decision decision = decide(deadline);
    if (at_end() || decision.checkpoint) save();
    if (at_end()) {
      close("finished", "Finished");
      log_.line("To see its figures: stiles plot " + folder_.path().string());
      return ExitStatus::done;
    }
    if (!decision.stop_cause.empty()) {
      close("stopped", "Stopped by " + decision.stop_cause);
      log_.line("Run it again, without --overwrite, to go on from here.");
      return ExitStatus::stopped;
    }
    if (decision.status) ranks_.on_root([&] { write_status("running"); });
  }
}

void RunLoop::step() {
  Clock& clock = progress_.clock;
  const double time_left = config_.end_time - clock.time;
  const double start = wall_seconds();
  try {
    last_step_ = acceleration_.advance(solver_, clock.time, time_left);
  } catch (const RunError& error) {
    throw RunError(
        fmt::format("step {}, at {}: {}", clock.step + 1, readable_time(clock.time), error.what()));
  }
  progress_.stepping_seconds += wall_seconds() - start;
  clock.time = last_step_.dt == time_left ? config_.end_time : clock.time + last_step_.dt;
  ++clock.step;
}

void RunLoop::write_output(double previous_time) {
  const Moment now{solver_,  progress_.clock, previous_time,
                   at_end(), last_step_,      acceleration_.factor()};
  for (const auto& output : outputs_) output->observe(now);
}

/// Clocks differ between ranks, and a signal may reach only some.
RunLoop::Decision RunLoop::decide(double deadline) const {
  const double now = wall_seconds();
  // Until a checkpoint has been timed, it is taken to cost as much as twenty steps.
  const double save_time = longest_save_ > 0 ? longest_save_ : 20 * longest_turn_;
  std::array votes{static_cast<double>(stop_signal()),
                   now + 2 * (longest_turn_ + save_time) - deadline,
                   now - saved_at_ - config_.output.checkpoint_every,
                   ranks_.is_root() ? now - status_at_ - seconds_between_statuses : -1};
  ranks_.max(votes);
  const auto [signal, past_deadline, past_checkpoint, past_status] = votes;
  if (signal > 0) return {true, false, stop_signal_name(static_cast<int>(signal))};
  if (past_deadline >= 0) return {true, false, "--walltime"};
  return {past_checkpoint >= 0, past_status >= 0, ""};
}

void RunLoop::save() {
  const double start = wall_seconds();
  for (const auto& output : outputs_) output->sync();
  std::vector<StateScalar> state = state_of(outputs_);
  std::ranges::copy(acceleration_.state(), std::back_inserter(state));
  write_checkpoint(folder_.checkpoints(), config_, progress_, solver_, state, ranks_);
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
  log_.line(fmt::format("{} at {}, step {}, after {}; a step takes {:.1f} ns per point", outcome,
                        readable_time(clock.time), clock.step,
                        format_wall_time(wall_seconds() - began_at_),
                        1e9 * progress_.stepping_seconds / point_steps));
  std::string phases = "Seconds by phase, on the root:";
  for (std::size_t n = 0; n < phase_names.size(); ++n) {
    phases += fmt::format(" {} {:.3g}", phase_names.at(n), phase_costs().at(n).seconds);
  }
  log_.record(phases);
}

}  // namespace stiles
