// Slows the short zonal waves of the field near the poles, so that they do not set the step.
#pragma once

#include "iles/magnetic/circle_transform.hpp"
#include "iles/magnetic/face_grid.hpp"

namespace stiles {

/// Poleward of this cosine of latitude, zonal waves move no faster than they could there.
inline constexpr double filter_cosine = 0.35;

/// Multiplies the wavenumber m by min(1, cos(latitude)/(c₀ sin(min(m Δλ, π/2)))). Filtering the
/// electromotive force keeps ∇·B = 0, and filtering the current alike keeps the exchange of energy
/// exact.
template <class Real>
class PolarFilter {
 public:
  explicit PolarFilter(const Shell& shell);

  /// Filters the first three components of row (k, j) as edges. An edge between two rows goes with
  /// the poleward one. The axis is left alone.
  void operator()(Field<Real>& edges, int k, int j);

 private:
  void filter(Row<Real> one, Row<Real> other, int row);

  int latitudes_;
  int longitudes_;
  CircleTransform<Real> transform_;
  std::vector<std::vector<Real>> factors_;  // of each part of each wave; empty far from the poles
  AlignedVector<Real> zeros_;
};

}  // namespace stiles
