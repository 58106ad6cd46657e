// Finite differences and integrals along the radius, on any ascending points.
#pragma once

#include <span>
#include <vector>

#include "core/grid.hpp"
#include "spectral/harmonics.hpp"

namespace stiles {

/// Weights that give a derivative, at `at`, of the polynomial through `points`. Derivative 0
/// interpolates.
std::vector<double> difference_weights(std::span<const double> points, double at, int derivative);

/// The `width` indices around `centre`, shifted to lie among `count`; all of them if they are
/// fewer.
Range stencil_around(int centre, int width, int count);

struct Stencil {
  Range points;
  std::vector<double> weights;
};

/// The integral from point k − 1 to point k of the quintic through the nearest points.
Stencil interval_integral(std::span<const double> points, int k);

/// ∫ f dr ≈ Σ weight f, to fourth order or better.
std::vector<double> integration_weights(std::span<const double> points);

/// A derivative of fourth order, one-sided at the ends.
class RadialDerivative {
 public:
  explicit RadialDerivative(std::span<const double> points, int derivative = 1);

  /// `values` is [point][column], for any number of columns. `result` gets the rows of `points`.
  void apply(std::span<const Complex> values, Range points, std::span<Complex> result) const;

  /// The points that the derivative at point k takes, and their weights.
  Range stencil(int k) const { return stencils_[k]; }
  std::span<const double> weights(int k) const { return weights_[k]; }

 private:
  std::vector<Range> stencils_;
  std::vector<std::vector<double>> weights_;
};

}  // namespace stiles
