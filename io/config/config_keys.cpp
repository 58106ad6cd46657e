#include "io/config/config_keys.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/config/spectral_keys.hpp"

namespace stiles {
namespace {

using namespace value;

const std::vector<std::string> solver_names{"mpdata", "spectral"};
constexpr OnResume fixed_on_resume = OnResume::fixed;
constexpr OnResume may_change = OnResume::may_change;
constexpr int longest_axis = 16384;

std::vector<Key> general_keys(Config& config) {
  return {
      {"name", folder_name(config.name),
       "The run's name, and its folder under runs/. It is not inherited.", may_change},
      {"solver", choice(config.solver, solver_names), "The numerical method."},
  };
}

std::vector<Key> star_keys(Star& star, Forcing& forcing) {
  return {
      {"star.radius", number(star.radius, above(0), {{"cm", 1}, {"Rsun", solar_radius}}),
       "Radius of the top of the shell."},
      {"star.mass", number(star.mass, above(0), {{"g", 1}, {"Msun", solar_mass}}),
       "Mass below the shell, which gives all the gravity."},
      {"star.aspect_ratio", number(star.aspect_ratio, above(0).below(1)),
       "Inner radius over outer radius."},
      {"star.rotation_rate", number(star.rotation_rate, at_least(0), {{"rad/s", 1}}),
       "Angular velocity of the frame."},
      {"star.inner_density", number(star.inner_density, above(0), {{"g/cm3", 1}}),
       "Background density at the bottom."},
      {"star.density_scale_heights", number(star.density_scale_heights, above(0)),
       "Natural logarithm of the density contrast across the shell."},
      {"star.polytropic_index", number(star.polytropic_index, above(0)), "Exponent n in ρ ∝ Tⁿ."},
      {"star.heat_capacity", number(star.heat_capacity, above(0), {{"erg/g/K", 1}}),
       "Specific heat at constant pressure."},
      {"star.gravitational_constant",
       number(star.gravitational_constant, above(0), {{"cm3/g/s2", 1}}), "Newton's constant."},
      {"star.boussinesq", boolean(star.boussinesq),
       "The Boussinesq limit: the inner density throughout, and gravity in proportion to r.",
       fixed_on_resume, SolverKind::spectral},
      {"forcing.entropy_drop", number(forcing.entropy_drop, {}, {{"erg/g/K", 1}}),
       "Ambient entropy at the bottom less that at the top: 0 is neutral, negative is stable."},
      {"forcing.cooling_time",
       duration(forcing.cooling_time, above(0), star).or_word("none", forcing.cooling_time, never),
       "Time in which the entropy perturbation relaxes to zero."},
  };
}

std::vector<Key> grid_keys(GridSize& grid) {
  return {
      {"grid.radius", integer(grid.radius, 4, longest_axis), "Radial nodes, both walls included."},
      {"grid.latitude", integer(grid.latitude, 4, longest_axis), "Nodes from pole to pole."},
      {"grid.longitude", even_integer(grid.longitude, 8, longest_axis), "Nodes around a circle."},
  };
}

std::vector<Key> time_keys(Config& config) {
  Stepping& stepping = config.stepping;
  const Star& star = config.star;
  return {
      {"time.end", duration(config.end_time, above(0), star), "Simulated time at which to stop.",
       may_change},
      {"time.step",
       duration(stepping.fixed_step, above(0), star).or_word("auto", stepping.fixed_step, 0),
       "A fixed step, or one that follows the flow."},
      {"time.max_step", duration(stepping.max_step, above(0), star), "Longest adaptive step."},
      {"time.courant", number(stepping.courant, above(0).at_most(1)),
       "Courant number at which the adaptive step aims."},
  };
}

std::vector<Key> initial_keys(InitialConfig& initial) {
  return {
      {"initial.kind", choice(initial.kind, {"noise", "file", "harmonics"}),
       "Start at rest with noise or harmonics in the entropy, or from initial.path.", may_change},
      {"initial.amplitude", number(initial.amplitude, at_least(0), {{"erg/g/K", 1}}),
       "Amplitude of the noise, or of each harmonic.", may_change},
      {"initial.seed", seed(initial.seed), "Seed of the noise, which is the same on any ranks.",
       may_change},
      {"initial.path", path(initial.path),
       "A file in the layout of a snapshot, relative to the configuration that names it.",
       may_change},
  };
}

Binding entropy_variant(std::optional<mpdata::Variant>& variant) {
  return one_of(
      {"same", "abs", "gauge"},
      [&variant](std::size_t index) {
        variant =
            index == 0 ? std::nullopt : std::optional(static_cast<mpdata::Variant>(index - 1));
      },
      [&variant] { return variant ? static_cast<std::size_t>(*variant) + 1 : 0; });
}

std::vector<Key> numerics_keys(MpdataNumerics& numerics) {
  constexpr SolverKind only = SolverKind::mpdata;
  return {
      {"numerics.precision", choice(numerics.precision, {"double", "single"}),
       "Floating-point precision of the fields.", may_change},
      {"numerics.mpdata.variant", choice(numerics.advection.variant, {"abs", "gauge"}),
       "How the corrective pass treats a field that changes sign.", fixed_on_resume, only},
      {"numerics.mpdata.entropy_variant", entropy_variant(numerics.advection.scalar_variant),
       "The variant for the entropy, if it differs from that for the momentum.", fixed_on_resume,
       only},
      {"numerics.mpdata.passes", integer(numerics.advection.passes, 1, 3),
       "Passes of advection: 1 is upwind.", fixed_on_resume, only},
      {"numerics.mpdata.limiter", boolean(numerics.advection.limiter),
       "Keep advection from making new extremes.", fixed_on_resume, only},
      {"numerics.mpdata.polar_substeps", boolean(numerics.advection.polar_substeps),
       "Take the zonal transport near the poles in sub-steps, so that it does not set the step.",
       fixed_on_resume, only},
      {"numerics.conserve_angular_momentum", boolean(numerics.conserve_angular_momentum),
       "After each step, add the rigid rotation that restores the angular momentum."},
      {"numerics.pressure.tolerance", number(numerics.pressure_tolerance, above(0).below(1)),
       "Largest magnitude of dt div(ρu)/ρ that a step may leave.", fixed_on_resume, only},
      {"numerics.pressure.max_iterations", integer(numerics.max_pressure_iterations, 1, 10000),
       "Iterations after which a pressure solve counts as failed.", may_change, only},
      {"output.tendencies", boolean(numerics.record_tendencies),
       "Add the last step's total and advective tendencies to each snapshot, for a discrete "
       "budget.",
       may_change, only},
  };
}

std::vector<Key> output_keys(OutputConfig& output, const Star& star) {
  return {
      {"output.series_every", duration(output.series_every, above(0), star),
       "Time between rows of series.csv.", may_change},
      {"output.snapshot_every", duration(output.snapshot_every, above(0), star),
       "Time between snapshots. The final state is always written.", may_change},
      {"output.snapshots_from", duration(output.snapshots_from, at_least(0), star),
       "Time of the first snapshot.", may_change},
      {"output.checkpoint_every", wall_time(output.checkpoint_every, above(0)),
       "Wall-clock time between checkpoints.", may_change},
  };
}

bool has_finite_background(const Config& config) {
  const Background& background = config.background;
  const auto finite_at = [&](double r) {
    return std::isnormal(background.density(r)) && std::isnormal(background.temperature(r)) &&
           std::isnormal(background.gravity(r)) &&
           std::isfinite(background.ambient_entropy_gradient(r));
  };
  return finite_at(config.star.inner_radius()) && finite_at(config.star.radius);
}

}  // namespace

std::vector<Key> config_keys(Config& config) {
  std::vector<Key> keys;
  for (const std::vector<Key>& section : {
           general_keys(config),
           star_keys(config.star, config.forcing),
           dissipation_keys(config.spectral),
           grid_keys(config.grid),
           spectral_grid_keys(config.spectral),
           time_keys(config),
           initial_keys(config.initial),
           harmonic_keys(config.initial),
           numerics_keys(config.numerics),
           output_keys(config.output, config.star),
       }) {
    keys.insert(keys.end(), section.begin(), section.end());
  }
  return keys;
}

std::optional<Conflict> find_conflict(const Config& config) {
  if (config.initial.kind == InitialKind::file && config.initial.path.empty()) {
    return Conflict{{"initial.kind", "initial.path"}, "initial.kind: file needs an initial.path"};
  }
  if (config.grid.points() > most_grid_points) {
    return Conflict{{"grid.radius", "grid.latitude", "grid.longitude"},
                    fmt::format("the grid has {:.3g} points, and may have at most {:.0f}",
                                config.grid.points(), most_grid_points)};
  }
  if (!has_finite_background(config)) {
    return Conflict{{"star.density_scale_heights", "star.polytropic_index", "star.aspect_ratio",
                     "star.radius", "star.mass", "star.inner_density", "star.heat_capacity",
                     "star.gravitational_constant", "forcing.entropy_drop"},
                    "with the other keys of star, it must give a polytrope whose density, "
                    "temperature and gravity are finite and above 0"};
  }
  return find_spectral_conflict(config);
}

std::string name_of(SolverKind solver) { return solver_names.at(static_cast<std::size_t>(solver)); }

}  // namespace stiles
