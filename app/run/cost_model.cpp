#include "app/run/cost_model.hpp"

#include <algorithm>
#include <numbers>

#include "twin/spectral_solver.hpp"

namespace stiles {
namespace {

bool is_single(const Config& config) {
  return config.numerics.precision == iles::Precision::single_precision;
}

/// In ns for a point, as are those of the spectral solver.
double mpdata_point_cost(const Config& config) {
  const iles::MpdataSetup setup = config.mpdata_setup();
  const Equations& equations = setup.equations;
  const double pressure = equations.background.has_stable_layer() ? 11 : 8;
  const double fields = 34 + 12 * (config.numerics.advection.passes - 2) +
                        (setup.has_tracer_diffusion() ? 19.0 : 12.0) * equations.tracers.size() +
                        (equations.magnetism.enabled ? 24 : 0) +
                        (equations.has_resistivity() ? 18 : 0) +
                        (setup.has_flow_diffusion() ? 26 : 0);
  return pressure + (is_single(config) ? 0.58 : 1) * fields;
}

double spectral_point_cost(const Config& config) {
  const twin::SpectralSetup setup = config.spectral_setup();
  const Equations& equations = setup.equations;
  const double fields =
      1 + 0.3 * equations.tracers.size() + (equations.magnetism.enabled ? 0.8 : 0) +
      (equations.has(Term::viscous_heat) ? 0.3 : 0) + (setup.has_implicit_waves() ? 0.15 : 0);
  return (15 + setup.truncation().max_degree / 14.0) * fields * (is_single(config) ? 0.62 : 1);
}

/// Real stars' fastest upward and sideways flows are so many times the mixing-length speed. A core
/// is hardly stratified, and has none of the fast flows beneath a surface.
double driven_courant_step(const Config& config) {
  const Zone zone = config.background.convection_zone();
  const double upward = 6, sideways = zone.top < config.star.radius ? 6 : 12;
  const double radius =
      config.solver == SolverKind::spectral ? zone.middle() : std::max(zone.base, zone.top / 15);
  return std::min(config.star.depth() / (config.grid.radius - 1) / upward,
                  radius * std::numbers::pi / config.grid.latitude / sideways) /
         config.background.mixing_length_speed(zone.middle());
}

/// Scaled from E2. In a stratified shell, walls that hold the entropy drive a flow that is twice as
/// fast.
double undriven_courant_step(const Config& config) {
  constexpr GridSize reference{101, 128, 256};
  constexpr double step = 12300, step_without_substeps = 2500;
  const double horizontal = std::max(1.0 * config.grid.latitude / reference.latitude,
                                     1.0 * config.grid.longitude / reference.longitude);
  const double radial = (config.grid.radius - 1.0) / (reference.radius - 1);
  double own = step / std::max(radial, horizontal / 2);
  if (config.solver == SolverKind::mpdata && !config.numerics.advection.polar_substeps) {
    // The zonal spacing beside a pole shrinks with both latitude and longitude.
    own = std::min(own, step_without_substeps / (horizontal * horizontal));
  }
  const PerWall<ScalarWall> walls = config.equations().diffusion.entropy_walls;
  const bool is_held = !config.star.boussinesq && walls.inner == ScalarWall::fixed &&
                       walls.outer == ScalarWall::fixed;
  return own / relative_pace(config.equations()) / (is_held ? 2 : 1);
}

}  // namespace

StepCost modelled_cost(const Config& config) {
  constexpr double usual_relief = 1.5;
  const bool is_spectral = config.solver == SolverKind::spectral;
  const double seconds = 1e-9 * config.grid.points() / config.symmetry *
                         (is_spectral ? spectral_point_cost(config) : mpdata_point_cost(config));
  if (config.stepping.fixed_step > 0) return {config.stepping.fixed_step, seconds};
  const double courant_step = (config.background.is_driven() ? driven_courant_step(config)
                                                             : undriven_courant_step(config)) *
                              (is_spectral && config.spectral.sharp_courant ? usual_relief : 1);
  const double limit = is_spectral ? twin::spectral_step_limit(config.spectral_setup())
                                   : iles::mpdata_step_limit(config.mpdata_setup());
  return {std::min({config.star_stepping().longest(), limit, courant_step}), seconds};
}

}  // namespace stiles
