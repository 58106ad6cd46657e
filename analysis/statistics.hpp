// Uncertainties of means over correlated samples, by the method of batch means: the window is cut
// into a few long batches, whose means are nearly independent.
#pragma once

#include <limits>
#include <span>
#include <vector>

namespace stiles {

inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
inline constexpr int most_batches = 8;

/// A statistic of a whole window, and the same statistic of each batch.
struct Estimate {
  double value = no_value;
  std::vector<double> batches = {};

  /// Half the width of the 95% interval; NaN with fewer than two batches.
  double error() const;
  /// The change across the window along a straight line, if it is significant at 99%; else 0.
  double drift() const;
};

Estimate mean_of(std::span<const double> samples);
/// NaN for no values.
double median(std::vector<double> values);

}  // namespace stiles
