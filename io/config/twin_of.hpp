#pragma once

#include <algorithm>

#include "fourier/complex_fourier.hpp"
#include "io/config/config.hpp"

namespace stiles {

/// The same case for the spectral solver, which needs twice the grid of MPDATA for its scales.
inline Config twin_of(Config config) {
  config.name += "-twin";
  // Heating needs coefficients that do not depend on the degree, and the fits do.
  config.dissipation.viscous_heating = config.dissipation.ohmic_heating = false;
  if (config.solver == SolverKind::spectral) return config;
  config.solver = SolverKind::spectral;
  config.grid = {std::max(2 * config.grid.radius - 1, twin::fewest_spectral_radii),
                 2 * config.grid.latitude, 2 * config.grid.longitude};
  if (config.stretch.strength > 0 && config.stretch.crowding == Crowding::automatic) {
    config.stretch.crowding = Crowding::walls;  // The twin then has all radii of the run.
  }
  config.stepping = {};
  config.explicit_dissipation = config.numerics.impose_walls = false;
  config.numerics.precision = iles::Precision::double_precision;
  if (config.initial.kind == InitialKind::file) config.initial = {};
  return config;
}

/// The same for a table of measured coefficients. That needs no degrees above the `top_degree` of
/// the run, and so no guess at their dissipation.
inline Config table_twin_of(const Config& config, int top_degree) {
  Config twin = twin_of(config);
  if (config.solver == SolverKind::spectral) return twin;
  twin.spectral.max_degree = top_degree;
  twin.grid.latitude = quick_fourier_length(3 * top_degree / 2 + 1);
  twin.grid.longitude = 2 * twin.symmetry * ((twin.grid.latitude - 1) / twin.symmetry + 1);
  return twin;
}

/// The same for a closure. Its rates do not smooth along the radius, so it takes a quarter more
/// radii than the run, in whole packs of any instruction set.
inline Config closure_twin_of(const Config& config, int top_degree) {
  Config twin = table_twin_of(config, top_degree);
  if (config.solver == SolverKind::spectral) return twin;
  twin.grid.radius = (5 * config.grid.radius / 4 + 15) / 16 * 16;
  twin.numerics.precision = iles::Precision::single_precision;
  twin.spectral.sharp_courant = true;
  twin.accelerate = Accelerate::off;
  return twin;
}

}  // namespace stiles
