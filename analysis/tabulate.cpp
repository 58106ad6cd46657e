#include "analysis/tabulate.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string>

namespace stiles {
namespace {

double to_digits(double value, int digits) {
  return std::stod(fmt::format("{:.{}g}", value, digits));
}

/// Makes each value that is not `known` the mean of its neighbours, by over-relaxation.
void fill_gaps(const Block& cells, const std::vector<bool>& known, std::vector<double>& values) {
  for (double change = 1; change > 1e-6;) {
    change = 0;
    for_each_row(cells, [&](int k, int l) {
      const int n = cells.row_index(k, l);
      if (known[n]) return;
      double sum = 0;
      int count = 0;
      for (const auto& [row, column] : {std::pair{k - 1, l}, {k + 1, l}, {k, l - 1}, {k, l + 1}}) {
        if (cells.contains(row, column)) sum += values[cells.row_index(row, column)], ++count;
      }
      change = std::max(change, std::abs(sum / count - values[n]));
      values[n] = std::lerp(values[n], sum / count, 1.9);
    });
  }
}

}  // namespace

MeasuredTable tabulate(const MapPart& part) {
  const Block cells{part.radii, part.degrees};
  std::vector<bool> known(cells.rows());
  std::vector<double> logarithms(cells.rows());
  for_each_row(cells, [&](int k, int l) {
    const auto is_clear = [&](int degree) {
      const std::size_t n = part.shape.at(1, k, degree);
      return !part.degrees.contains(degree) || part.map.value[n] > part.map.error[n];
    };
    if (!is_clear(l - 1) || !is_clear(l) || !is_clear(l + 1)) return;
    known[cells.row_index(k, l)] = true;
    logarithms[cells.row_index(k, l)] = std::log(part.map.value[part.shape.at(1, k, l)]);
  });
  const auto count = static_cast<double>(std::count(known.begin(), known.end(), true));
  if (count == 0) return {};
  fill_gaps(cells, known, logarithms);

  MeasuredTable result{{}, count / cells.rows()};
  for (int k = part.radii.begin; k < part.radii.end; ++k) {
    result.table.radii.push_back(to_digits(part.fractions[k], 7));
  }
  for (int l = part.degrees.begin; l < part.degrees.end; ++l) result.table.degrees.push_back(l);
  // No value is known better than to three digits, and the table stays readable.
  for (const double value : logarithms)
    result.table.values.push_back(to_digits(std::exp(value), 3));
  return result;
}

}  // namespace stiles
