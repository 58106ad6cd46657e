#include "physics/closure_table.hpp"

#include <algorithm>
#include <cmath>

namespace stiles {

std::vector<double> band_speeds(std::span<const double> mean_squares) {
  const int degrees = static_cast<int>(mean_squares.size()) / order_bands;
  std::vector<double> speeds(mean_squares.size());
  for (int first = 0; first < std::ssize(speeds); first += degrees) {
    const auto at = [&](int l) { return mean_squares[first + std::clamp(l, 0, degrees - 1)]; };
    for (int l = 0; l < degrees; ++l) {
      speeds[first + l] = std::sqrt((at(l - 1) + 2 * at(l) + at(l + 1)) / 4);
    }
  }
  return speeds;
}

Between::Between(const std::vector<double>& nodes, double at)
    : lower(std::max<int>(std::ranges::upper_bound(nodes, at) - nodes.begin() - 1, 0)),
      upper(std::min<int>(lower + 1, std::ssize(nodes) - 1)) {
  if (upper > lower) share = std::max((at - nodes[lower]) / (nodes[upper] - nodes[lower]), 0.0);
}

double ClosureTable::operator()(VectorPart part, int band, double fraction, int degree) const {
  const std::vector<double>& all =
      part == VectorPart::toroidal && !toroidal.empty() ? toroidal : values;
  const Between row(radii, fraction), column(degrees, degree);
  const auto in_row = [&](int k) {
    return std::lerp(all[place(band, k, column.lower)], all[place(band, k, column.upper)],
                     column.share);
  };
  return std::lerp(in_row(row.lower), in_row(row.upper), row.share);
}

}  // namespace stiles
