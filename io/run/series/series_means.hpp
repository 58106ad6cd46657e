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
  /// These two are means over the steps that lead up to those rows.
  double dt() const;
  double pressure_iterations() const;

 private:
  double growth(std::string_view column) const;

  const Series& series_;
  Window window_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

}  // namespace stiles
