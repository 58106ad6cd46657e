#include "analysis/statistics.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/grid.hpp"

namespace stiles {
namespace {

/// A drift is judged on fewer and longer batches, which are nearer to independent.
constexpr int drift_batches = 8;

// Student's two-sided quantiles, from one degree of freedom up.
constexpr std::array<double, most_batches - 1> student_95{12.706, 4.303, 3.182, 2.776, 2.571,
                                                          2.447,  2.365, 2.306, 2.262, 2.228,
                                                          2.201,  2.179, 2.160, 2.145, 2.131};
constexpr std::array<double, drift_batches - 2> student_99{63.657, 9.925, 5.841,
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

/// Of `most` groups of neighbours, or of fewer if the values are fewer.
std::vector<double> group_means(std::span<const double> values, int most) {
  const int count = static_cast<int>(values.size());
  const int groups = std::min(count, most);
  std::vector<double> means;
  for (int group = 0; group < groups; ++group) {
    const Range part = share(count, groups, group);
    means.push_back(plain_mean(values.subspan(part.begin, part.size())));
  }
  return means;
}

/// n (1 − ρ)/(1 + ρ), for n values whose neighbours correlate by ρ. Von Neumann's ratio gives ρ,
/// but for a factor that makes up for the mean having been taken from the same values.
double independent_count(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  double jumps = 0;
  for (std::size_t n = 1; n < values.size(); ++n) jumps += std::pow(values[n] - values[n - 1], 2);
  if (count <= 3 || !(jumps > 0) || !std::isfinite(jumps)) return count;
  const double correlation =
      std::clamp((1 - jumps / (2 * squared_deviations(values))) * count / (count - 3), 0.0, 1.0);
  return std::max(3.0, count * (1 - correlation) / (1 + correlation));
}

}  // namespace

double Estimate::error() const {
  if (batches.size() < 2) return no_value;
  const double independent = independent_count(batches);
  const double variance = squared_deviations(batches) / static_cast<double>(batches.size());
  return student_95.at(std::lround(independent) - 2) * std::sqrt(variance / (independent - 1));
}

bool Estimate::has_long_memory() const {
  return batches.size() > 4 && independent_count(batches) < 4;
}

double Estimate::drift() const {
  const int all = static_cast<int>(batches.size());
  const int count = std::min(all, drift_batches);
  if (count < 3) return 0;
  const std::vector<double> means = group_means(batches, count);
  std::vector<double> places;  // as shares of the window, from its middle
  for (int b = 0; b < count; ++b) {
    const Range part = share(all, count, b);
    places.push_back((part.begin + part.end - all) / (2.0 * all));
  }
  const double spread = squared_deviations(places);
  const double mean = plain_mean(means);
  const double middle = plain_mean(places);
  double slope = 0;
  for (int b = 0; b < count; ++b) slope += (places[b] - middle) * (means[b] - mean) / spread;
  const double scatter = std::max(0.0, squared_deviations(means) - slope * slope * spread);
  const double bound = student_99.at(count - 3) * std::sqrt(scatter / (count - 2) / spread);
  return std::abs(slope) > bound ? slope : 0;
}

double Signal::mean(double begin, double end) const {
  // Within the interval that ends at sample n. A sample with no weight may be NaN.
  const auto value_at = [&](std::size_t n, double time) {
    if (time == times[n]) return values[n];
    if (time == times[n - 1]) return values[n - 1];
    return std::lerp(values[n - 1], values[n], (time - times[n - 1]) / (times[n] - times[n - 1]));
  };
  std::size_t n = std::ranges::lower_bound(times, begin) - times.begin();
  if (begin == end) return value_at(n, begin);
  double sum = 0;
  for (double from = begin; from < end; ++n) {
    const double to = std::min(times[n], end);
    if (to > from) sum += (to - from) * (value_at(n, from) + value_at(n, to)) / 2;
    from = to;
  }
  return sum / (end - begin);
}

std::vector<double> Signal::stretch_means(double begin, double end, int most) const {
  const auto inside = std::ranges::lower_bound(times, end) - std::ranges::upper_bound(times, begin);
  std::vector<double> means(std::clamp<std::ptrdiff_t>(inside + 1, 1, most));
  const auto edge = [&](std::size_t n) {
    return std::lerp(begin, end, static_cast<double>(n) / static_cast<double>(means.size()));
  };
  for (std::size_t n = 0; n < means.size(); ++n) means[n] = mean(edge(n), edge(n + 1));
  return means;
}

Estimate Signal::estimate(double begin, double end) const {
  if (times.empty() || begin > times.back() || end < times.front()) return {};
  begin = std::max(begin, times.front());
  end = std::min(end, times.back());
  return {mean(begin, end), stretch_means(begin, end, most_batches)};
}

Estimate mean_of(std::span<const double> samples) {
  return {plain_mean(samples), group_means(samples, most_batches)};
}

double median(std::vector<double> values) {
  if (values.empty()) return no_value;
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

}  // namespace stiles
