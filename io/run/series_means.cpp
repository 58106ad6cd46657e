#include "io/run/series_means.hpp"

#include <algorithm>
#include <limits>

namespace stiles {
namespace {

double mean_of(double sum, double count) {
  return count > 0 ? sum / count : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace

SeriesMeans::SeriesMeans(const Series& series, Window window) : series_(series) {
  const std::vector<double>& times = series.column("time");
  while (begin_ < times.size() && !window.contains(times[begin_])) ++begin_;
  end_ = begin_;
  while (end_ < times.size() && window.contains(times[end_])) ++end_;
}

double SeriesMeans::of(std::string_view column) const {
  const std::vector<double>& values = series_.column(column);
  double sum = 0;
  for (std::size_t row = begin_; row < end_; ++row) sum += values[row];
  return mean_of(sum, static_cast<double>(rows()));
}

double SeriesMeans::growth(std::string_view column) const {
  const std::vector<double>& values = series_.column(column);
  return rows() == 0 ? 0 : values[end_ - 1] - values[std::max<std::size_t>(begin_, 1) - 1];
}

double SeriesMeans::dt() const { return mean_of(growth("time"), growth("step")); }

double SeriesMeans::pressure_iterations() const {
  const std::vector<double>& steps = series_.column("step");
  const std::vector<double>& iterations = series_.column("pressure_iterations");
  double sum = 0;
  for (std::size_t row = std::max<std::size_t>(begin_, 1); row < end_; ++row) {
    sum += iterations[row] * (steps[row] - steps[row - 1]);
  }
  return mean_of(sum, growth("step"));
}

}  // namespace stiles
