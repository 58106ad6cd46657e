// What defines a run of the spectral solver, and the grid that follows from it.
#pragma once

#include "core/grid.hpp"
#include "physics/equations.hpp"
#include "physics/step_control.hpp"
#include "physics/stretch.hpp"
#include "spectral/harmonics.hpp"

namespace stiles::twin {

/// How many steps' explicit terms a step takes.
enum class Scheme { automatic, two_step, three_step };

/// What becomes of the poloidal flow of the highest degree. The Coriolis force ties a poloidal flow
/// to the toroidal flow of both neighbouring degrees. With one of them cut off, some overturning
/// flows feel no Coriolis force at all, and convect as if the star did not rotate.
enum class TopPoloidal { automatic, keep, drop };

struct SpectralOptions {
  int max_degree = 0;  ///< 0 for the highest whose products do not alias
  int symmetry = 1;    ///< must divide the longitudes
  double stretch = 0;  ///< see RadialStretch
  Scheme scheme = Scheme::automatic;
  Crowding crowding = Crowding::automatic;
  TopPoloidal top_poloidal = TopPoloidal::automatic;
  bool sharp_courant = false;     ///< see CourantRelief
  bool single_precision = false;  ///< in the transforms and the products
};

inline constexpr int fewest_spectral_radii = 7;

struct SpectralSetup {
  Equations equations;
  GridSize grid;  ///< with the longitudes of a whole circle
  Stepping stepping;
  SpectralOptions options;
  bool conserve_angular_momentum = false;

  /// The highest degree whose quadratic products do not alias on the grid.
  int dealiased_degree() const;
  Truncation truncation() const;
  /// Gauss latitudes, and radii that are closer towards both walls.
  Mesh mesh() const;
  /// Never `automatic`, which stands for three steps if the step adapts, or with a magnetic field
  /// or a stable layer.
  Scheme scheme() const;
  /// Whether there is a stable layer, and the scheme takes it implicitly.
  bool has_implicit_waves() const;
  /// `automatic` drops it from a rotating star whose viscosity was measured up to that degree, as a
  /// table or a closure. Any other viscosity is meant to leave no flow there.
  bool drops_top_poloidal() const;
};

}  // namespace stiles::twin
