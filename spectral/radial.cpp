#include "spectral/radial.hpp"

#include <algorithm>

namespace stiles {

std::vector<double> difference_weights(std::span<const double> points, double at, int derivative) {
  std::vector<double> weights;
  for (std::size_t j = 0; j < points.size(); ++j) {
    // The derivatives of Lagrange's polynomial, by Leibniz's rule for one factor after another.
    std::vector<double> product(derivative + 1);
    product[0] = 1;
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (i == j) continue;
      for (int n = derivative; n >= 0; --n) {
        product[n] = ((at - points[i]) * product[n] + (n > 0 ? n * product[n - 1] : 0)) /
                     (points[j] - points[i]);
      }
    }
    weights.push_back(product[derivative]);
  }
  return weights;
}

Range stencil_around(int centre, int width, int count) {
  width = std::min(width, count);
  const int first = std::clamp(centre - width / 2, 0, count - width);
  return {first, first + width};
}

Stencil interval_integral(std::span<const double> points, int k) {
  const Range near = stencil_around(k, 6, static_cast<int>(points.size()));
  const GaussLatitudes gauss(3);
  const double half = (points[k] - points[k - 1]) / 2;
  std::vector<double> weights(near.size());
  for (std::size_t node = 0; node < gauss.weight.size(); ++node) {
    const double at = points[k] - half + half * std::sin(gauss.latitude[node]);
    const auto values = difference_weights(points.subspan(near.begin, near.size()), at, 0);
    for (int n = 0; n < near.size(); ++n) weights[n] += half * gauss.weight[node] * values[n];
  }
  return {near, weights};
}

std::vector<double> integration_weights(std::span<const double> points) {
  std::vector<double> weights(points.size());
  for (int k = 1; k < std::ssize(points); ++k) {
    const auto [near, part] = interval_integral(points, k);
    for (int n = 0; n < near.size(); ++n) weights[near.begin + n] += part[n];
  }
  return weights;
}

RadialDerivative::RadialDerivative(std::span<const double> points, int derivative) {
  const int count = static_cast<int>(points.size());
  for (int k = 0; k < count; ++k) {
    const Range near = stencils_.emplace_back(stencil_around(k, derivative + 4, count));
    weights_.push_back(
        difference_weights(points.subspan(near.begin, near.size()), points[k], derivative));
  }
}

void RadialDerivative::apply(std::span<const Complex> values, Range points,
                             std::span<Complex> result) const {
  const std::size_t columns = values.size() / stencils_.size();
  for (int k = points.begin; k < points.end; ++k) {
    Complex* const sums = result.data() + (k - points.begin) * columns;
    std::fill_n(sums, columns, 0.0);
    const Complex* row = values.data() + stencils_[k].begin * columns;
    for (const double weight : weights_[k]) {
      for (std::size_t n = 0; n < columns; ++n) sums[n] += weight * row[n];
      row += columns;
    }
  }
}

}  // namespace stiles
