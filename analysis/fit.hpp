// The fit of an effective coefficient: a polynomial in radius times a line in degree.
#pragma once

#include <vector>

#include "physics/dissipation_law.hpp"

namespace stiles {

inline constexpr int highest_fit_order = 12;
inline constexpr int fewest_fit_points = 6;

struct FitPoint {
  double fraction;  ///< of the shell's top
  int degree;
  double value;       ///< their mean at each radius must be above zero
  double weight = 1;  ///< the relative spacing of the radii there
};

struct FitRequest {
  int order = 4;  ///< of the polynomial, at most
  double inner_fraction = 0.7;
  int highest_degree = 0;  ///< the line stays positive from 0 to here
  /// The radii that the twin will need, as fractions. Where one has no points, the fit is held to
  /// the mean of the nearest radius that has, since a polynomial would run wild there.
  std::vector<double> fractions = {};
};

struct Fit {
  DissipationLaw coefficient;  ///< without blends; `value` is the weighted mean of the points
  double rms_misfit = 0;       ///< of the points, relative to the mean at their radius
  double explained_variance = 0;
  bool slope_limited = false;

  /// It explains under 30% of the variance, and misses by enough to matter. The fit of a
  /// coefficient that is nearly constant has little to explain, and is not weak.
  bool is_weak() const { return !(explained_variance >= 0.3 || rms_misfit <= 0.1); }
};

/// Least squares, with each point weighted also by the inverse square of the mean at its radius, so
/// that the low values beside a wall count. The order is lowered until the polynomial is positive
/// from wall to wall. It needs `fewest_fit_points`.
Fit fit_coefficient(const std::vector<FitPoint>& points, const FitRequest& request);

}  // namespace stiles
