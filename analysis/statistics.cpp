#include "analysis/statistics.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/grid.hpp"

namespace stiles {
namespace {

// Student's two-sided quantiles, from one degree of freedom up.
constexpr std::array<double, most_batches - 1> student_95{12.706, 4.303, 3.182, 2.776,
                                                          2.571,  2.447, 2.365};
constexpr std::array<double, most_batches - 2> student_99{63.657, 9.925, 5.841,
                                                          4.604,  4.032, 3.707};

double plain_mean(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

double squared_deviations(std::span<const double> values) {
  const double mean = plain_mean(values);
  double sum = 0;
  for (const double value : values) sum += (value - mean) * (value - mean);
  return sum;
}

}  // namespace

double Estimate::error() const {
  if (batches.size() < 2) return no_value;
  const auto count = static_cast<double>(batches.size());
  return student_95.at(batches.size() - 2) *
         std::sqrt(squared_deviations(batches) / (count * (count - 1)));
}

double Estimate::drift() const {
  if (batches.size() < 3) return 0;
  const auto count = static_cast<double>(batches.size());
  const double spread = count * (count * count - 1) / 12;
  const double mean = plain_mean(batches);
  double slope = 0;
  for (int b = 0; b < count; ++b) slope += (b - (count - 1) / 2) * (batches[b] - mean) / spread;
  const double scatter = std::max(0.0, squared_deviations(batches) - slope * slope * spread);
  const double bound =
      student_99.at(batches.size() - 3) * std::sqrt(scatter / (count - 2) / spread);
  return std::abs(slope) > bound ? slope * count : 0;
}

Estimate mean_of(std::span<const double> samples) {
  const int count = static_cast<int>(samples.size());
  const int batches = std::min(count, most_batches);
  Estimate estimate{plain_mean(samples)};
  for (int b = 0; b < batches; ++b) {
    const Range part = share(count, batches, b);
    estimate.batches.push_back(plain_mean(samples.subspan(part.begin, part.size())));
  }
  return estimate;
}

double median(std::vector<double> values) {
  if (values.empty()) return no_value;
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

}  // namespace stiles
