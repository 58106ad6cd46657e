// Means over time, and their uncertainties by the method of batch means: the window is cut into
// batches of equal duration, and the correlation of neighbours tells how many count as independent.
#pragma once

#include <limits>
#include <span>
#include <vector>

namespace stiles {

inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
inline constexpr int most_batches = 16;

/// A statistic of a whole window, and the same statistic of each batch.
struct Estimate {
  double value = no_value;
  std::vector<double> batches = {};

  /// Half the width of the 95% interval; NaN with fewer than two batches.
  double error() const;
  /// Whether the batches are worth fewer than four independent ones, though there are more. Then
  /// the flow may remember for longer than the window shows, and error() may be too small.
  bool has_long_memory() const;
  /// The change across the window along a straight line, if it is significant at 99%; else 0.
  double drift() const;
  bool is_unsettled() const { return drift() != 0 || has_long_memory(); }
};

/// Samples at ascending times, joined by straight lines.
struct Signal {
  std::span<const double> times;
  std::span<const double> values;

  /// The mean over time, which the samples must cover. Without a duration it is the value there.
  double mean(double begin, double end) const;
  /// The means of stretches of equal duration: `most` of them, or fewer if the samples are fewer.
  std::vector<double> stretch_means(double begin, double end, int most) const;
  /// Over the part of that time which the samples cover; NaN if there is none.
  Estimate estimate(double begin, double end) const;
};

/// Of samples that weigh alike.
Estimate mean_of(std::span<const double> samples);
/// NaN for no values.
double median(std::vector<double> values);

}  // namespace stiles
