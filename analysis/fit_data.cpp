#include "analysis/fit_data.hpp"

#include <cmath>
#include <utility>

namespace stiles {
namespace {

std::vector<double> values_of(const std::vector<FitPoint>& points) {
  std::vector<double> values;
  values.reserve(points.size());
  for (const FitPoint& point : points) values.push_back(point.value);
  return values;
}

/// By more than twice its standard error.
bool has_positive_mean(const std::vector<FitPoint>& points) {
  const auto count = static_cast<double>(points.size());
  double mean = 0;
  for (const FitPoint& point : points) mean += point.value / count;
  double squares = 0;
  for (const FitPoint& point : points) squares += std::pow(point.value - mean, 2);
  return mean > 2 * std::sqrt(squares / (count * (count - 1)));
}

}  // namespace

std::vector<FitPoint> MapPart::points(bool robust_only) const {
  const std::vector<double> weights = relative_spacings(fractions);
  std::vector<FitPoint> found;
  for (int k = radii.begin; k < radii.end; ++k) {
    for (int l = degrees.begin; l < degrees.end; ++l) {
      const std::size_t n = shape.at(1, k, l);
      if (robust_only ? map.robust[n] != 0 : std::isfinite(map.value[n])) {
        found.push_back({fractions[k], l, map.value[n], weights[k]});
      }
    }
  }
  return found;
}

double MapPart::median_value(bool robust_only) const {
  return median(values_of(points(robust_only)));
}

FitData choose_fit_data(const MapPart& part) {
  FitData data{part.points(true), true, part.median_value(true) / part.median_value(false) - 1};
  if (!data.points.empty() && std::ssize(data.points) < fewest_fit_points) {
    data = {part.points(false), false, data.selection_bias, true};
    std::erase_if(data.points, [](const FitPoint& point) { return !(point.value > 0); });
    return data;
  }
  if (std::abs(data.selection_bias) <= tolerated_bias) return data;
  std::vector<FitPoint> all;
  int rows = 0;
  MapPart row = part;
  for (int k = part.radii.begin; k < part.radii.end; ++k) {
    row.radii = {k, k + 1};
    const std::vector<FitPoint> points = row.points(false);
    if (!has_positive_mean(points)) continue;
    all.insert(all.end(), points.begin(), points.end());
    ++rows;
  }
  if (2 * rows < part.radii.size() || std::ssize(all) < fewest_fit_points) return data;
  return {std::move(all), false, data.selection_bias};
}

}  // namespace stiles
