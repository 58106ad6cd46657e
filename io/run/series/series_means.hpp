// Averages of a run's series over a window.
#pragma once

#include <string_view>

#include "analysis/statistics.hpp"
#include "io/run/series/series.hpp"
#include "io/run/series/window.hpp"

namespace stiles {

/// The series must outlive it. A mean of nothing is NaN.
class SeriesMeans {
 public:
  SeriesMeans(const Series& series, Window window);

  std::size_t rows() const { return end_ - begin_; }
  /// The mean over time, along straight lines from row to row. A column that is missing gives NaN.
  Estimate of(std::string_view column) const;
  /// The standard deviation of the rows, over the magnitude of their mean.
  double relative_deviation(std::string_view column) const;
  /// From the window's first row to its last, per second.
  double rate_of_change(std::string_view column) const;
  /// A warning if the rows leave gaps in the window.
  std::vector<std::string> warnings() const;
  /// These two are means over the steps that lead up to those rows.
  double dt() const;
  double pressure_iterations() const;

 private:
  bool has(std::string_view column) const;
  double growth(std::string_view column) const;

  const Series& series_;
  Window window_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

/// The time of the first row from which forcing.accelerate is off for good: 0 if it was never on,
/// and `never` while it is.
double accelerated_until(const Series& series);

}  // namespace stiles
