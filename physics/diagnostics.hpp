// The integrals that a run logs as it goes.
#pragma once

#include <array>

namespace stiles {

/// All in cgs units, and the same on every rank.
struct Diagnostics {
  double kinetic_energy = 0;
  double convective_kinetic_energy = 0;  ///< m ≠ 0
  double zonal_kinetic_energy = 0;
  double meridional_kinetic_energy = 0;
  double convective_luminosity = 0;  ///< ∮ ρ̄ T̄ u_r S dA at mid-depth
  double rms_vorticity = 0;          ///< at mid-depth
  double rossby = 0;                 ///< rms_vorticity/2Ω; 0 without rotation
  /// Longitude-mean Ω/Ω★ at the top, at the equator less that at ±75°; 0 without rotation.
  double rotation_contrast = 0;
  std::array<double, 3> angular_momentum{};  ///< x, y, z, relative to the rotating frame
};

}  // namespace stiles
