#include <fmt/core.h>

#include "app/command.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/run/run_folder.hpp"
#include "io/run/series_means.hpp"

namespace stiles {
namespace {

std::string seconds_note(double seconds) {
  return fmt::format("s ({:.6g} d)", seconds / seconds_per_day);
}

void add_means(Summary& summary, const SeriesMeans& means) {
  summary.add("dt", means.dt(), "s");
  summary.add("pressure_iterations", means.pressure_iterations(), "per step");
  const double luminosity = means.of("convective_luminosity");
  summary.add("convective_luminosity", luminosity,
              fmt::format("erg/s ({:.3g} Lsun)", luminosity / solar_luminosity));
  for (const char* energy : {"kinetic_energy", "convective_kinetic_energy", "zonal_kinetic_energy",
                             "meridional_kinetic_energy"}) {
    summary.add(energy, means.of(energy), "erg");
  }
  for (const char* ratio : {"rossby", "rotation_contrast"}) summary.add(ratio, means.of(ratio));
}

class InfoCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {run_argument(run_), window_option(window_), json_flag(json_)};
  }

  ExitStatus execute() override {
    const RunFolder folder = RunFolder::existing(run_);
    const Config config = folder.config();
    const RunStatus status = folder.status();
    const Series series(folder.series_path());
    // Either file may be ahead of the other while the run goes on.
    Clock clock = status.clock;
    const double last_row = series.rows() == 0 ? 0 : series.column("time").back();
    if (last_row > clock.time) {
      clock = {last_row, static_cast<std::int64_t>(series.column("step").back())};
    }
    const Window window =
        parse_window(window_, window_.empty() ? last_row : clock.time, config.star.rotation_rate);
    const SeriesMeans means(series, window);
    if (means.rows() == 0 && !window_.empty()) {
      throw InputError(fmt::format("--window {}: no row of series.csv lies in it", window_));
    }

    Summary summary;
    summary.add("name", config.name);
    summary.add("status", status.status);
    summary.add("time", clock.time, seconds_note(clock.time));
    summary.add("end_time", config.end_time, seconds_note(config.end_time));
    summary.add("steps", clock.step);
    summary.add("snapshots", std::ssize(folder.snapshots().steps()));
    summary.add("ranks", std::int64_t{status.ranks});
    summary.add("ns_per_point_step", 1e9 * status.stepping_seconds / config.grid.points() /
                                         static_cast<double>(status.clock.step));
    summary.add("window_begin", window.begin, seconds_note(window.begin));
    summary.add("window_end", window.end, seconds_note(window.end));
    add_means(summary, means);
    summary.print(json_);
    return ExitStatus::done;
  }

 private:
  std::string run_;
  std::string window_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace stiles
