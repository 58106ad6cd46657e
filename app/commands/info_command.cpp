#include <fmt/format.h>

#include "app/command.hpp"
#include "app/report/run_cycle.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/run/run_folder.hpp"
#include "io/run/series/series_means.hpp"

namespace stiles {
namespace {

void add_means(Summary& summary, const SeriesMeans& means) {
  summary.add_time("dt", means.dt());
  summary.add("pressure_iterations", means.pressure_iterations(), "per step");
  const double luminosity = means.of("convective_luminosity").value;
  summary.add("convective_luminosity", luminosity,
              fmt::format("erg/s ({:.3g} Lsun)", luminosity / solar_luminosity));
  for (const char* energy : {"kinetic_energy", "convective_kinetic_energy", "zonal_kinetic_energy",
                             "meridional_kinetic_energy"}) {
    summary.add(energy, means.of(energy).value, "erg");
  }
  for (const char* ratio : {"rossby", "rotation_contrast"})
    summary.add(ratio, means.of(ratio).value);
}

void add_magnetism(Summary& summary, const SeriesMeans& means, const RunCycle& found) {
  for (const char* energy :
       {"magnetic_energy", "mean_toroidal_magnetic_energy", "mean_poloidal_magnetic_energy"}) {
    summary.add(energy, means.of(energy).value, "erg");
  }
  summary.add("axial_dipole", means.of("axial_dipole").value, "G");
  summary.add("magnetic_divergence", means.of("magnetic_divergence").value);
  const Cycle& cycle = found.cycle;
  summary.add("reversals", std::int64_t{cycle.reversals});
  if (cycle.is_found()) {
    summary.add_time("cycle_period", cycle.period.value);
  } else {
    summary.add("cycle_period", no_value, "(no cycle stands out of the noise in this window)");
  }
  summary.add("cycle_period_error", cycle.period.error(), cycle.is_found() ? "s (95%)" : "");
  summary.add("cycle_source", found.source);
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
    const Window window = parse_window(window_, window_.empty() ? last_row : clock.time, config);
    const SeriesMeans means(series, window);
    if (means.rows() == 0 && !window_.empty()) {
      throw InputError(fmt::format("--window {}: no row of series.csv lies in it", window_));
    }

    Summary summary;
    summary.add("name", config.name);
    summary.add("status", status.status);
    summary.add_time("time", clock.time);
    summary.add_time("end_time", config.end_time);
    summary.add("steps", clock.step);
    summary.add("snapshots", std::ssize(folder.snapshots().steps()));
    summary.add("ranks", std::int64_t{status.ranks});
    summary.add("ns_per_point_step", 1e9 * status.stepping_seconds / config.grid.points() /
                                         static_cast<double>(status.clock.step));
    summary.add_time("window_begin", window.begin);
    summary.add_time("window_end", window.end);
    add_means(summary, means);
    if (config.magnetic.enabled) {
      add_magnetism(summary, means, find_run_cycle(folder, config, series, window));
    }
    summary.warn(window_warnings(window_, clock.time));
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
