#include "io/config/config_keys.hpp"

#include <fmt/format.h>

#include "io/config/dissipation_keys.hpp"
#include "io/config/forcing_keys.hpp"
#include "io/config/grid_keys.hpp"
#include "io/config/magnetic_keys.hpp"
#include "io/config/output_keys.hpp"
#include "io/config/scalar_keys.hpp"
#include "io/config/spectral_keys.hpp"
#include "io/config/sphere_keys.hpp"
#include "io/config/star_keys.hpp"
#include "io/config/wall_keys.hpp"

namespace stiles {
namespace {

using namespace value;

const std::vector<std::string> solver_names{"mpdata", "spectral"};
constexpr OnResume fixed_on_resume = OnResume::fixed;
constexpr OnResume may_change = OnResume::may_change;

std::vector<Key> general_keys(Config& config) {
  return {
      {"name", folder_name(config.name),
       "The run's name, and its folder under runs/. It is not inherited.", may_change},
      {"solver", choice(config.solver, solver_names), "The numerical method."},
  };
}

std::vector<Key> time_keys(Config& config) {
  Stepping& stepping = config.stepping;
  const Star& star = config.star;
  return {
      {"time.end", duration(config.end_time, above(0), star, config.forcing),
       "Simulated time at which to stop. With a luminosity, the default is 30 turnovers.",
       may_change},
      {"time.step",
       duration(stepping.fixed_step, above(0), star, config.forcing)
           .or_word("auto", stepping.fixed_step, 0),
       "A fixed step, or one that follows the flow.", may_change},
      {"time.max_step",
       duration(stepping.max_step, above(0), star, config.forcing)
           .or_word("auto", stepping.max_step, 0),
       "Longest adaptive step. Auto follows the star's rotation and buoyancy, and is 7 h for E1. "
       "With a luminosity it is at most 1/40 of a turnover.",
       may_change},
      {"time.courant",
       number(stepping.courant, above(0).at_most(1)).or_word("auto", stepping.courant, 0),
       "Largest Courant number of an adaptive step. Auto is 0.95 in the MPDATA solver without a "
       "magnetic field, and otherwise 0.8.",
       may_change},
  };
}

std::vector<Key> initial_keys(InitialConfig& initial) {
  return {
      {"initial.kind", choice(initial.kind, {"noise", "file", "harmonics", "marti"}),
       "Start at rest with noise or harmonics in the entropy, or from initial.path.", may_change},
      {"initial.amplitude", number(initial.amplitude, at_least(0), {{"erg/g/K", 1}}),
       "Amplitude of the noise, or of each harmonic. With a luminosity, the default is the entropy "
       "contrast of mixing-length theory.",
       may_change},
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

std::vector<Key> numerics_keys(Config& config) {
  iles::MpdataNumerics& numerics = config.numerics;
  constexpr SolverKind only = SolverKind::mpdata;
  return {
      {"numerics.precision", choice(numerics.precision, {"double", "single"}),
       "Floating-point precision of the MPDATA solver's fields, or of the spectral solver's "
       "transforms and products.",
       may_change},
      {"numerics.threads", integer_or_auto(config.threads, 1, most_threads),
       "Threads in each rank; no result depends on them. Auto takes the cores that are free for "
       "the rank; see [Clusters](clusters.md#ranks-and-threads).",
       may_change},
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
      {"numerics.mpdata.impose_walls", boolean(numerics.impose_walls),
       "In each step, mix the cells of a wall with the next ones, so that the horizontal flow over "
       "r and the entropy have no radial gradient there.",
       fixed_on_resume, only},
      {"numerics.conserve_angular_momentum", boolean(numerics.conserve_angular_momentum),
       "After each step, add the rigid rotation that restores the angular momentum."},
      {"numerics.growth_per_step", number(numerics.growth_per_step, above(0).at_most(1)),
       "Largest product of an adaptive step and the growth rate √(−N²) of convection.", may_change,
       only},
      {"numerics.pressure.tolerance", number(numerics.pressure_tolerance, above(0).below(1)),
       "Largest magnitude of dt div(ρu)/ρ that a step may leave.", may_change, only},
      {"numerics.pressure.max_iterations", integer(numerics.max_pressure_iterations, 1, 10000),
       "Iterations after which a pressure solve counts as failed.", may_change, only},
      {"output.tendencies", boolean(numerics.record_tendencies),
       "Add the last step's total and advective tendencies to each snapshot, for a discrete "
       "budget.",
       may_change, only},
  };
}

}  // namespace

std::vector<Key> config_keys(Config& config) {
  std::vector<Key> keys;
  for (const std::vector<Key>& section : {
           general_keys(config),
           star_keys(config),
           magnetic_keys(config.magnetic),
           dissipation_keys(config),
           wall_keys(config.dissipation),
           scalar_keys(config),
           grid_keys(config),
           spectral_grid_keys(config.spectral),
           time_keys(config),
           initial_keys(config.initial),
           harmonic_keys(config.initial),
           magnetic_numerics_keys(config.numerics.magnetic),
           numerics_keys(config),
           output_keys(config),
       }) {
    keys.insert(keys.end(), section.begin(), section.end());
  }
  return keys;
}

std::vector<Key> all_keys() {
  static Config sample = [] {
    Config config;
    config.tracers.push_back({std::string(any_name)});
    return config;
  }();
  return config_keys(sample);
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
  for (const auto find :
       {find_sphere_conflict, find_star_conflict, find_mesh_conflict, find_magnetic_conflict,
        find_output_conflict, find_spectral_conflict, find_dissipation_conflict, find_wall_conflict,
        find_forcing_conflict, find_scalar_conflict}) {
    if (auto conflict = find(config)) return conflict;
  }
  return {};
}

std::string name_of(SolverKind solver) { return solver_names.at(static_cast<std::size_t>(solver)); }

}  // namespace stiles
