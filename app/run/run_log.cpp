#include "app/run/run_log.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <utility>

#include "app/summary.hpp"
#include "core/error.hpp"
#include "core/timers.hpp"
#include "io/config/quantity.hpp"

namespace stiles {
namespace {

constexpr double seconds_between_bars = 0.2;
constexpr double seconds_between_lines = 30;
constexpr int lines_per_run = 20;  // at least
constexpr int bar_width = 14;

void show(const std::string& text) { std::fputs(text.c_str(), stderr); }

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

RunLog::RunLog(bool speaks) : speaks_(speaks), terminal_(isatty(STDERR_FILENO) != 0) {}

RunLog::~RunLog() { erase_bar(); }

void RunLog::open(const std::filesystem::path& path) {
  if (!speaks_) return;
  path_ = path;
  file_.emplace(path_, O_WRONLY | O_CREAT | O_APPEND);
}

void RunLog::erase_bar() {
  if (std::exchange(bar_shown_, false)) std::fputs("\r\033[K", stderr);
}

void RunLog::line(const std::string& text) {
  if (!speaks_) return;
  erase_bar();
  show(text + "\n");
  record(text);
}

void RunLog::record(const std::string& text) {
  if (!speaks_) return;
  unrecorded_ += text + "\n";
  if (!file_) return;
  try {
    if (file_->is_shared()) open(path_);
    file_->write(std::exchange(unrecorded_, {}));
  } catch (const RunError& error) {
    file_.reset();
    erase_bar();
    show(fmt::format("Warning: {}\n", error.what()));
  }
}

void RunLog::start_progress(double time, double end_time) {
  end_time_ = end_time;
  line_time_ = time;
  line_wall_ = wall_seconds();
}

void RunLog::progress(Clock clock, double dt) {
  if (!speaks_) return;
  const double now = wall_seconds();
  const auto part_of_run = [&](double time) {
    return std::floor(lines_per_run * time / end_time_);
  };
  const bool line_due =
      now > line_wall_ + seconds_between_lines || part_of_run(clock.time) > part_of_run(line_time_);
  const bool bar_due = terminal_ && now > bar_wall_ + seconds_between_bars;
  if (!line_due && !bar_due) return;

  // The step changes with the flow, so the recent pace says more than that of the whole run.
  const double recent_pace = (now - line_wall_) / (clock.time - line_time_);
  const double pace = pace_ > 0 ? (pace_ + recent_pace) / 2 : recent_pace;
  const std::string left = format_wall_time(pace * (end_time_ - clock.time));
  const double done = clock.time / end_time_;
  const Unit& unit = readable_unit(end_time_);
  const double time = clock.time / unit.size;
  const std::string magnetic =
      flow_.magnetic ? fmt::format("  magnetic {:8.2e} erg", flow_.magnetic->energy) : "";
  if (line_due) {
    const Unit& step_unit = readable_unit(dt);
    const std::string text = fmt::format(
        "{:3.0f}%  time {:7.5g} {}  step {:7}  dt {:5.3g} {}  luminosity {:9.2e} erg/s  kinetic "
        "{:8.2e} erg{}  {} left",
        100 * done, time, unit.name, clock.step, dt / step_unit.size, step_unit.name,
        flow_.convective_luminosity, flow_.kinetic_energy, magnetic, left);
    terminal_ ? record(text) : line(text);
    line_wall_ = now;
    line_time_ = clock.time;
    pace_ = pace;
  }
  if (bar_due) {
    // The bar has the room of one line of a terminal, so a field takes the luminosity's place.
    const std::string bar = fmt::format(
        "[{:{}}] {:3.0f}%  {} left  {:.4g} {}{}",
        std::string(static_cast<std::size_t>(done * bar_width), '#'), bar_width, 100 * done, left,
        time, unit.name,
        flow_.magnetic ? magnetic
                       : fmt::format("  luminosity {:.2e} erg/s", flow_.convective_luminosity));
    show("\r" + bar.substr(0, terminal_columns() - 1) + "\033[K");
    bar_shown_ = true;
    bar_wall_ = now;
  }
}

}  // namespace stiles
