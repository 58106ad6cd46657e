#include "io/stars/differences.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stiles {
namespace {

using Column = StellarModel::Column;

}  // namespace

Column pressure_of(const StellarModel& model) {
  if (!model.pressure.empty()) return model.pressure;
  const Column& r = model.radius;
  const auto weight = [&](std::size_t n) { return model.density[n] * model.gravity[n]; };
  const auto ideal = [&](std::size_t n) { return model.density[n] * model.temperature[n]; };
  Column pressure(r.size());
  // At the top, the scale height is that of an ideal gas.
  const std::size_t top = r.size() - 1;
  const double fall = std::log(ideal(top - 1) / ideal(top));
  pressure[top] = weight(top) * (r[top] - r[top - 1]) / (fall > 0 ? fall : 1);
  for (std::size_t n = top; n-- > 0;)
    pressure[n] = pressure[n + 1] + (weight(n) + weight(n + 1)) / 2 * (r[n + 1] - r[n]);
  return pressure;
}

Column logarithm_of(Column values) {
  for (double& value : values) value = std::log(value);
  return values;
}

Column rise_per_scale_height(const Column& pressure, const Column& values) {
  constexpr double reach = 0.02;
  const Column log_pressure = logarithm_of(pressure);
  Column height;
  Column kept;
  for (std::size_t n = 0; n < values.size(); ++n) {
    if (n > 0 && -log_pressure[n] <= height.back()) continue;
    height.push_back(-log_pressure[n]);
    kept.push_back(values[n]);
  }
  Column rise(values.size());
  for (std::size_t n = 0; n < values.size(); ++n) {
    const double low = std::max(-log_pressure[n] - reach, height.front());
    const double high = std::min(-log_pressure[n] + reach, height.back());
    if (high > low)
      rise[n] = (value_at(height, kept, high) - value_at(height, kept, low)) / (high - low);
  }
  return rise;
}

Column temperature_gradient(const StellarModel& model) {
  if (!model.nabla.empty()) return model.nabla;
  Column nabla = rise_per_scale_height(pressure_of(model), logarithm_of(model.temperature));
  for (double& value : nabla) value = -value;
  return nabla;
}

Column over_mass(const StellarModel& model, const Column& values) {
  const Column& r = model.radius;
  const auto per_volume = [&](std::size_t n) { return model.density[n] * values[n]; };
  const auto volume = [&](std::size_t n) { return 4 * std::numbers::pi / 3 * std::pow(r[n], 3); };
  Column sums{per_volume(0) * volume(0)};
  for (std::size_t n = 1; n < r.size(); ++n) {
    sums.push_back(sums.back() +
                   (per_volume(n - 1) + per_volume(n)) / 2 * (volume(n) - volume(n - 1)));
  }
  return sums;
}

}  // namespace stiles
