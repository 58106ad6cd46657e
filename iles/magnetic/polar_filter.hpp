// Slows the short zonal waves of the field near the poles, so that they do not set the step.
#pragma once

#include "fourier/circle_transform.hpp"
#include "iles/magnetic/face_grid.hpp"

namespace stiles::iles {

/// Poleward of this cosine of latitude, zonal waves move no faster than they could there.
inline constexpr double filter_cosine = 0.35;

/// Multiplies the wavenumber m by min(1, cos(latitude)/(c₀ sin(min(m Δλ, π/2)))). Filtering the
/// electromotive force keeps ∇·B = 0, and filtering the current alike keeps the exchange of energy
/// exact.
template <class Real>
class PolarFilter {
 public:
  explicit PolarFilter(const Shell& shell);

  /// Notes a row of edges along c, if it needs the filter. An edge between two rows goes with the
  /// poleward one.
  void add(Row<Real> edges, int c, int j);
  /// Filters the rows that were noted, and wraps them.
  void apply();

 private:
  const Shell& shell_;
  CircleTransform<Real> transform_;
  std::vector<Real> per_cosine_;  // the factor of each column, before it is capped
  std::vector<Real*> rows_;
  std::vector<Real> cosines_;
};

}  // namespace stiles::iles
