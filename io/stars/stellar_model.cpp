#include "io/stars/stellar_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/error.hpp"
#include "core/split_mix.hpp"
#include "io/stars/formats.hpp"

namespace stiles {
namespace {

void keep_points(StellarModel& model, const std::vector<std::size_t>& points) {
  for (const StellarModel::Member member : StellarModel::columns()) {
    StellarModel::Column& column = model.*member;
    if (column.empty()) continue;
    StellarModel::Column kept;
    for (const std::size_t point : points) kept.push_back(column[point]);
    column = kept;
  }
}

/// The quantity whose value at this point is unusable, if any.
const char* fault_at(const StellarModel& model, std::size_t point) {
  constexpr std::array names{"radius", "density", "temperature", "pressure",     "mass", "gravity",
                             "N²",     "N² r/g",  "Γ₁",          "∇_ad",         "c_p",  "δ",
                             "∇",      "∇_rad",   "mixing type", "rotation rate"};
  constexpr std::size_t positive_ones = 6;
  for (std::size_t n = 0; n < names.size(); ++n) {
    const StellarModel::Column& column = model.*StellarModel::columns()[n];
    if (column.empty()) continue;
    if (!std::isfinite(column[point]) || (n < positive_ones && column[point] <= 0)) return names[n];
  }
  return nullptr;
}

/// Puts the centre first. The centre and the surface may be singular, and radii may repeat.
void tidy(StellarModel& model) {
  const StellarModel::Column& radius = model.radius;
  std::vector<std::size_t> points;
  for (std::size_t n = 0; n < radius.size(); ++n) {
    if (const char* const fault = fault_at(model, n); fault == nullptr) {
      points.push_back(n);
    } else if (n > 0 && n + 1 < radius.size()) {
      model.refuse(
          fmt::format("the {} of its point {} is not a number, or out of range", fault, n + 1));
    }
  }
  if (points.size() < fewest_model_points) {
    model.refuse(fmt::format("it has only {} usable points; is it truncated?", points.size()));
  }
  if (radius[points.front()] > radius[points.back()]) std::ranges::reverse(points);
  std::vector<std::size_t> distinct{points.front()};
  for (const std::size_t point : points) {
    const double step = radius[point] / radius[distinct.back()] - 1;
    if (step < -1e-6) model.refuse(fmt::format("its radius turns back at point {}", point + 1));
    if (step > 1e-9) distinct.push_back(point);
  }
  if (distinct.size() < fewest_model_points) model.refuse("it has too few different radii");
  keep_points(model, distinct);
}

}  // namespace

StellarModel::Column StellarModel::stamped(Column values) {
  for (const double value : values) {
    fingerprint = split_mix(fingerprint ^ std::bit_cast<std::uint64_t>(value), 0);
  }
  return values;
}

StellarModel::Column StellarModel::further(Column values) {
  // The centre and the surface may be singular.
  if (values.size() > 2) {
    if (!std::isfinite(values.front())) values.front() = values[1];
    if (!std::isfinite(values.back())) values.back() = values[values.size() - 2];
  }
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (!is_computed(values) || !std::ranges::all_of(values, is_finite)) return {};
  StellarModel alone;
  alone.stamped(values);
  further_fingerprints.push_back(static_cast<double>(alone.fingerprint % 1'000'000'000));
  return values;
}

double StellarModel::further(double value) { return further(Column{value}).empty() ? 0 : value; }

StellarModel::Column StellarModel::if_computed(Column values, std::string_view name) {
  if (values.empty() || is_computed(values)) return values;
  notes.push_back(fmt::format("The column {} holds only zeros or −99, and is left aside", name));
  return {};
}

void StellarModel::refuse(const std::string& fault) const {
  throw InputError(fmt::format("{}: {}", origin, fault));
}

StellarModel read_stellar_model(const std::filesystem::path& path) {
  StellarModel model{path.string()};
  read_any_format(model);
  for (const double value :
       {model.surface_radius, model.total_mass, model.gravitational_constant}) {
    if (!std::isfinite(value) || value < 0)
      model.refuse("its header has a mass, radius or G that is not a positive number");
  }
  if (model.radius.size() > most_model_points) {
    model.refuse(fmt::format("it has more than the limit of {} points", most_model_points));
  }
  if (!is_computed(model.rotation)) model.rotation.clear();
  tidy(model);
  return model;
}

bool is_computed(const StellarModel::Column& values) {
  return std::ranges::any_of(values, [](double value) { return value != 0 && value > -99; });
}

double value_at(const StellarModel::Column& nodes, const StellarModel::Column& values, double x) {
  const auto n = std::upper_bound(nodes.begin() + 1, nodes.end() - 1, x) - nodes.begin();
  const double part = (x - nodes[n - 1]) / (nodes[n] - nodes[n - 1]);
  return std::lerp(values[n - 1], values[n], std::clamp(part, 0.0, 1.0));
}

}  // namespace stiles
