#pragma once

#include <algorithm>

#include "io/config/config.hpp"

namespace stiles {

/// The same case for the spectral solver, which needs twice the grid of MPDATA for its scales.
inline Config twin_of(Config config) {
  config.name += "-twin";
  // Heating needs coefficients that do not depend on the degree, and the fits do.
  config.spectral.viscous_heating = config.spectral.ohmic_heating = false;
  if (config.solver == SolverKind::spectral) return config;
  config.solver = SolverKind::spectral;
  config.grid = {std::max(2 * config.grid.radius - 1, fewest_spectral_radii),
                 2 * config.grid.latitude, 2 * config.grid.longitude};
  config.stepping = {};
  config.spectral.scheme = Scheme::three_step;  // which allows the longer step
  config.numerics.precision = Precision::double_precision;
  if (config.initial.kind == InitialKind::file) config.initial = {};
  return config;
}

}  // namespace stiles
