#include <fmt/format.h>

#include <numbers>

#include "app/command.hpp"
#include "app/report/run_cycle.hpp"
#include "app/report/settling.hpp"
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

void add_driving(Summary& summary, const Background& star, const SeriesMeans& means,
                 const Settling& settling, double accelerated) {
  const double imposed = star.luminosity()(star.convection_zone().middle());
  summary.add("imposed_luminosity", imposed,
              fmt::format("erg/s ({:.3g} Lsun), at mid-depth", imposed / solar_luminosity));
  summary.add("luminosity_boost", star.forcing().driving.boost, "(the factor that it includes)");
  for (const char* flux : {"diffusive_luminosity", "kinetic_luminosity"}) {
    summary.add(flux, means.of(flux).value, "erg/s");
  }
  summary.add("carried_share", settling.carried_share, "(convective and diffusive, over imposed)");
  summary.add("stored_share", settling.stored_share,
              "(heat gained beneath mid-depth, over imposed)");
  summary.add("entropy_drop", means.of("entropy_drop").value, "erg/g/K");
  summary.add_time("turnover_time", star.turnover_time());
  if (accelerated == never) {
    summary.add("accelerated_until", no_value, "(forcing.accelerate is still in force)");
  } else {
    summary.add_time("accelerated_until", accelerated);
  }
}

void add_tracer(Summary& summary, const SeriesMeans& means, const std::string& name) {
  for (const char* part : {"_mean", "_rms"}) summary.add(name + part, means.of(name + part).value);
  summary.add(name + "_flux", means.of(name + "_flux").value, "g/s, out through mid-depth");
}

void add_mode(Summary& summary, const std::string& key, const PlacedCycle& mode, const Star& star) {
  summary.add_time(key + "period", mode.cycle.period.value);
  summary.add(key + "period_error", mode.cycle.period.error(), "s (95%)");
  summary.add(key + "rotations",
              mode.cycle.period.value * std::abs(star.rotation_rate) / (2 * std::numbers::pi));
  summary.add(key + "scatter", mode.cycle.scatter, "(of single periods, over their mean)");
  summary.add(key + "reversals", std::int64_t{mode.cycle.reversals});
  summary.add(key + "radius", mode.radius / whole_radius(star),
              star.table.taken.empty() ? "of star.radius" : "of the model's radius");
  summary.add(key + "latitude", mode.latitude, "degrees from the equator");
  summary.add(key + "parity", mode.parity, "(-1 is dipolar, and 1 quadrupolar)");
  summary.add(key + "share", mode.share, "of the mean toroidal field's energy");
}

void add_magnetism(Summary& summary, const SeriesMeans& means, const RunCycle& found,
                   const Star& star) {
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
  for (std::size_t n = 0; n < found.modes.size(); ++n) {
    add_mode(summary, fmt::format("cycles/{}/", n), found.modes[n], star);
  }
  summary.warn(found.warnings);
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
    const Series series(folder.series_path(), SeriesLayout::of(config));
    // Either file may be ahead of the other while the run goes on.
    Clock clock = status.clock;
    const double last_row = series.rows() == 0 ? 0 : series.column("time").back();
    if (last_row > clock.time) {
      clock = {last_row, static_cast<std::int64_t>(series.column("step").back())};
    }
    const double last_time = window_.empty() ? last_row : clock.time;
    const double accelerated = accelerated_until(series);
    const Window window = parse_window(window_, last_time, config, accelerated);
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
    const Settling settling = judge_settling(config, series, window);
    if (config.background.is_driven()) {
      add_driving(summary, config.background, means, settling, accelerated);
    }
    summary.add("settled", settling.is_settled());
    if (settling.is_settled()) {
      summary.warn(settling.remarks);
    } else {
      summary.add("unsettled_because", settling.reason());
    }
    for (const Tracer& tracer : config.tracers) add_tracer(summary, means, tracer.name);
    if (config.magnetic.enabled) {
      add_magnetism(summary, means, find_run_cycle(folder, config, series, window), config.star);
    }
    summary.warn(window_warnings(window_, last_time, config, accelerated));
    summary.warn(means.warnings());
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
