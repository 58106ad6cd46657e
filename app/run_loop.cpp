#include "app/run_loop.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>

#include "app/schedule.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "core/timers.hpp"

namespace stiles {
namespace {

constexpr double seconds_between_statuses = 2;

}  // namespace

RunLoop::RunLoop(const Config& config, const RunFolder& folder, Solver& solver,
                 const Communicator& ranks, RunLog& log)
    : config_(config),
      folder_(folder),
      solver_(solver),
      ranks_(ranks),
      log_(log),
      began_at_(wall_seconds()) {}

void RunLoop::begin() {
  ranks_.on_root([&] {
    write_status("running");
    replace_file(folder_.config_path(), to_yaml(config_));
    replace_file(folder_.series_path(), series_header());
    make_folder(folder_.snapshots().folder());
  });
  write_output(-1);
}

ExitStatus RunLoop::run() {
  log_.start_progress(clock_.time, config_.end_time);
  while (!at_end()) {
    const double previous_time = clock_.time;
    step();
    write_output(previous_time);
    log_.progress(clock_, last_step_.dt, last_row_);
  }
  ranks_.on_root([&] { write_status("finished"); });
  log_timings("Finished");
  return ExitStatus::done;
}

void RunLoop::step() {
  const double time_left = config_.end_time - clock_.time;
  const double start = wall_seconds();
  try {
    last_step_ = solver_.advance(time_left);
  } catch (const RunError& error) {
    throw RunError(fmt::format("step {}, day {:.6g}: {}", clock_.step + 1,
                               clock_.time / seconds_per_day, error.what()));
  }
  stepping_seconds_ += wall_seconds() - start;
  clock_.time = last_step_.dt == time_left ? config_.end_time : clock_.time + last_step_.dt;
  ++clock_.step;
  iterations_since_row_ += last_step_.pressure_iterations;
}

void RunLoop::write_output(double previous_time) {
  const auto is_due = [&](Schedule schedule) {
    return at_end() || schedule.is_due(previous_time, clock_.time);
  };
  const OutputConfig& output = config_.output;
  if (is_due({0, output.series_every})) write_row();
  if (is_due({output.snapshots_from, output.snapshot_every})) {
    write_snapshot(folder_.snapshots().path(clock_.step), config_, clock_, solver_, ranks_);
  }
}

void RunLoop::write_row() {
  const auto steps = std::max<std::int64_t>(clock_.step - last_row_.clock.step, 1);
  last_row_ = {clock_, last_step_, iterations_since_row_ / static_cast<double>(steps),
               solver_.diagnose()};
  iterations_since_row_ = 0;
  ranks_.on_root([&] {
    File(folder_.series_path(), O_WRONLY | O_APPEND).write(series_line(last_row_));
    if (wall_seconds() > status_at_ + seconds_between_statuses) write_status("running");
  });
}

/// For the root alone.
void RunLoop::write_status(const char* status) {
  folder_.write_status({status, clock_, stepping_seconds_, ranks_.size()});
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

void RunLoop::log_timings(const char* outcome) {
  const double point_steps = config_.grid.points() * static_cast<double>(clock_.step);
  log_.line(fmt::format("{} at day {:.6g}, step {}, after {}; stepping takes {:.1f} ns per point",
                        outcome, clock_.time / seconds_per_day, clock_.step,
                        format_wall_time(wall_seconds() - began_at_),
                        1e9 * stepping_seconds_ / std::max(point_steps, 1.0)));
  std::string phases = "Seconds by phase, on the root:";
  for (std::size_t n = 0; n < phase_names.size(); ++n) {
    phases += fmt::format(" {} {:.3g}", phase_names.at(n), phase_costs().at(n).seconds);
  }
  log_.record(phases);
}

}  // namespace stiles
