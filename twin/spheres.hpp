// The batches of spheres on which the explicit terms are formed, one sphere in each lane.
#pragma once

#include <array>
#include <span>

#include "spectral/batch.hpp"
#include "twin/workspace.hpp"

namespace stiles::twin {

/// The background on the spheres of a batch.
struct Batch {
  int index;  ///< among those of its rank
  Range nodes;
  SphereValues per_radius = {}, per_spacing = {}, density_slope = {};
  SphereValues horizontal_wavenumber = {};
  SphereValues per_inertia = {};  ///< 1/(4πρ̄)

  /// This batch's part of a value for each radius. Spare lanes repeat the last sphere.
  SphereValues of(std::span<const double> profile) const {
    SphereValues values(0.0);
    for (int lane = 0; lane < batch_size; ++lane) {
      lane_of(values, lane) = profile[std::min(nodes.begin + lane, nodes.end - 1)];
    }
    return values;
  }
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

/// One circle of latitude on each sphere of a batch, over one sector.
struct GridCircle {
  double sine = 0, cosine = 0;  ///< of the latitude
  std::array<AlignedVector<SphereValues>, component_count> values = {};
  /// The explicit terms, where a vector has its r, θ and φ components.
  std::array<AlignedVector<SphereValues>, term::count(true)> product = {};

  int longitudes() const { return static_cast<int>(values[u_r].size()); }
};

}  // namespace stiles::twin
