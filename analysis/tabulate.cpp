#include "analysis/tabulate.hpp"

#include <fmt/format.h>

#include <string>

namespace stiles {
namespace {

/// No value is known better than this, and a table stays readable.
double to_digits(double value, int digits) {
  return std::stod(fmt::format("{:.{}g}", value, digits));
}

}  // namespace

MeasuredTable tabulate(const MapPart& part) {
  MeasuredTable result;
  for (int k = part.radii.begin; k < part.radii.end; ++k) {
    const auto value = [&](int l) { return part.map.value[part.shape.at(1, k, l)]; };
    const auto is_clear = [&](int l) {
      return !part.degrees.contains(l) || value(l) > part.map.error[part.shape.at(1, k, l)];
    };
    DissipationLaw row{.table = {{1}, {}, {}}};
    for (int l = part.degrees.begin; l < part.degrees.end; ++l) {
      if (!is_clear(l - 1) || !is_clear(l) || !is_clear(l + 1)) continue;
      row.table.degrees.push_back(l);
      row.table.values.push_back(value(l));
      result.measured_share += 1.0 / (part.radii.size() * part.degrees.size());
    }
    if (row.table.values.empty()) continue;
    result.table.radii.push_back(to_digits(part.fractions[k], 7));
    for (int l = part.degrees.begin; l < part.degrees.end; ++l) {
      result.table.values.push_back(to_digits(row(1, l), 3));
    }
  }
  for (int l = part.degrees.begin; l < part.degrees.end; ++l) result.table.degrees.push_back(l);
  return result;
}

}  // namespace stiles
