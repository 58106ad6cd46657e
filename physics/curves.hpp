// Smooth functions through tabulated values. Nodes ascend.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace stiles {

/// From 0 at x ≤ 0 to 1 at x ≥ 1, with two continuous derivatives.
inline double smooth_step(double x) {
  x = std::clamp(x, 0.0, 1.0);
  return x * x * x * (10 + x * (6 * x - 15));
}

/// The integral of a smooth function over a short step, by Gauss's rule of three points.
template <class Function>
double short_integral(const Function& function, double from, double to) {
  const auto at = [&](double x) { return function(std::lerp(from, to, x)); };
  const double offset = std::sqrt(0.15);
  return (to - from) * (8 * at(0.5) + 5 * (at(0.5 - offset) + at(0.5 + offset))) / 18;
}

/// A quintic spline, which has four continuous derivatives. Its end pieces go on beyond the ends.
class Spline {
 public:
  static constexpr int fewest_nodes = 6;

  /// Passes through the values.
  Spline(std::span<const double> nodes, std::span<const double> values)
      : Spline(nodes, nodes, values) {}
  /// Of all the splines on these nodes, the nearest in least squares to the points (x, y).
  Spline(std::span<const double> nodes, std::span<const double> x, std::span<const double> y);

  double operator()(double x) const;
  double slope(double x) const;

 private:
  std::vector<double> knots_;
  std::vector<double> coefficients_;  // of the B-splines
};

/// A piecewise cubic with a continuous slope. It never overshoots, so it changes sign only where
/// the values do. It is constant beyond the ends.
class MonotoneCubic {
 public:
  MonotoneCubic() = default;
  MonotoneCubic(std::vector<double> nodes, std::vector<double> values);

  double operator()(double x) const;

 private:
  std::vector<double> nodes_;
  std::vector<double> values_;
  std::vector<double> slopes_;
};

}  // namespace stiles
