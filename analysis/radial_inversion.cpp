#include "analysis/radial_inversion.hpp"

#include <cmath>

#include "analysis/statistics.hpp"
#include "spectral/radial.hpp"

extern "C" void dgels_(const char*, const int*, const int*, const int*, double*, const int*,
                       double*, const int*, double*, const int*, int*, std::size_t);

namespace stiles {
namespace {

/// For a zigzag, the third difference then weighs as much as a one-sided dc/dr would.
constexpr double smoothness = 0.25;

/// Over `width` points around point k; empty if there are too few.
Stencil difference_around(std::span<const double> radius, int k, int width, int derivative) {
  const Range points = stencil_around(k, width, static_cast<int>(radius.size()));
  if (points.size() <= derivative) return {};
  return {points,
          difference_weights(radius.subspan(points.begin, points.size()), radius[k], derivative)};
}

}  // namespace

std::vector<std::vector<double>> invert_along_radius(
    std::span<const double> radius, std::span<const double> unit,
    std::span<const double> unit_gradient, const std::vector<std::vector<double>>& gains) {
  const int count = static_cast<int>(radius.size());
  const int rows = 2 * count;
  const int columns = static_cast<int>(gains.size());
  std::vector<double> matrix(rows * count), sides(rows * columns);
  for (int k = 0; k < count; ++k) {
    const Range near = stencil_around(k, 3, count);
    const double spacing =
        count == 1 ? 1 : (radius[near.end - 1] - radius[near.begin]) / (near.size() - 1);
    const double scale = std::abs(unit[k]) + std::abs(unit_gradient[k]) / spacing;
    const auto add = [&](int row, const Stencil& stencil, double factor) {
      for (int n = 0; n < stencil.points.size(); ++n) {
        matrix[(stencil.points.begin + n) * rows + row] += factor * stencil.weights[n] / scale;
      }
    };
    add(k, {{k, k + 1}, {1}}, unit[k]);
    add(k, difference_around(radius, k, 3, 1), unit_gradient[k]);
    add(count + k, difference_around(radius, k, 4, 3),
        smoothness * spacing * spacing * unit_gradient[k]);
    for (int n = 0; n < columns; ++n) sides[n * rows + k] = gains[n][k] / scale;
  }
  const int room = 64 * (count + columns);
  std::vector<double> work(room);
  int status = 0;
  dgels_("N", &rows, &count, &columns, matrix.data(), &rows, sides.data(), &rows, work.data(),
         &room, &status, 1);
  std::vector<std::vector<double>> profiles(columns, std::vector<double>(count, no_value));
  for (int n = 0; n < columns && status == 0; ++n) {
    std::copy_n(&sides[n * rows], count, profiles[n].begin());
  }
  return profiles;
}

std::vector<double> profile_slope(std::span<const double> radius, std::span<const double> values) {
  std::vector<double> slope(radius.size());
  for (int k = 0; k < std::ssize(radius); ++k) {
    const Stencil stencil = difference_around(radius, k, 3, 1);
    for (int n = 0; n < stencil.points.size(); ++n) {
      slope[k] += stencil.weights[n] * values[stencil.points.begin + n];
    }
  }
  return slope;
}

}  // namespace stiles
