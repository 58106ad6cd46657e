// The batches of spheres on which the explicit terms are formed, one sphere in each lane.
#pragma once

#include <array>
#include <span>

#include "spectral/batch.hpp"
#include "twin/workspace.hpp"

namespace stiles::twin {

/// A value for each radius, on the spheres at some `nodes`. Spare lanes repeat the last sphere.
template <class Real = double>
Pack<Real> on_spheres(Range nodes, std::span<const double> profile) {
  Pack<Real> values(Real{0});
  for (int lane = 0; lane < lanes<Real>; ++lane) {
    lane_of(values, lane) = profile[std::min(nodes.begin + lane, nodes.end - 1)];
  }
  return values;
}

/// The background on as many spheres as a pack has lanes.
template <class Real>
struct Spheres {
  Range nodes;
  Pack<Real> per_radius = {}, per_spacing = {}, density_slope = {};
  Pack<Real> horizontal_wavenumber = {};
  Pack<Real> per_inertia = {};  ///< 1/(4πρ̄)
};

/// One of a rank's batches in an Exchange.
struct Batch {
  int index;
  Range nodes;
};

/// Components on the grid. s is the gradient of a scalar, with r times its horizontal part, w the
/// vorticity, and j the curl of the magnetic field b. e_rr is a rate of strain, the shears are
/// twice e_rθ and e_rφ, and the last two are derivatives along φ over sin θ.
enum Component {
  u_r,
  u_theta,
  u_phi,
  s_r,
  s_theta,
  s_phi,
  w_r,
  w_theta,
  w_phi,
  b_r,
  b_theta,
  b_phi,
  j_r,
  j_theta,
  j_phi,
  e_rr,
  shear_theta,
  shear_phi,
  u_theta_east,
  u_phi_east,
  component_count
};

/// One circle of latitude on each of some Spheres, over one sector.
template <class Real>
struct GridCircle {
  Real sine = 0, cosine = 0;  ///< of the latitude
  std::array<AlignedVector<Pack<Real>>, component_count> values = {};
  /// The explicit terms, where a vector has its r, θ and φ components.
  std::array<AlignedVector<Pack<Real>>, term::count(true)> product = {};

  int longitudes() const { return static_cast<int>(values[u_r].size()); }
};

}  // namespace stiles::twin
