#include "io/run/series/series_means.hpp"

#include <algorithm>
#include <cmath>

#include "io/run/series/gaps.hpp"

namespace stiles {
namespace {

double per_step(double sum, double steps) { return steps > 0 ? sum / steps : no_value; }

}  // namespace

SeriesMeans::SeriesMeans(const Series& series, Window window) : series_(series), window_(window) {
  if (series.rows() == 0) return;
  const std::vector<double>& times = series.column("time");
  while (begin_ < times.size() && !window.contains(times[begin_])) ++begin_;
  end_ = begin_;
  while (end_ < times.size() && window.contains(times[end_])) ++end_;
}

bool SeriesMeans::has(std::string_view column) const {
  return series_.rows() > 0 && std::ranges::count(series_.names(), column) > 0;
}

Estimate SeriesMeans::of(std::string_view column) const {
  if (!has(column)) return {};
  const std::vector<double>& times = series_.column("time");
  // The window may miss the last row by round-off.
  const double begin = rows() > 0 ? std::min(window_.begin, times[end_ - 1]) : window_.begin;
  return Signal{times, series_.column(column)}.estimate(begin, window_.end);
}

double SeriesMeans::relative_deviation(std::string_view column) const {
  if (rows() < 2 || !has(column)) return no_value;
  const double mean = of(column).value;
  double squares = 0;
  for (const double value : std::span(series_.column(column)).subspan(begin_, rows())) {
    squares += (value - mean) * (value - mean);
  }
  return std::sqrt(squares / static_cast<double>(rows())) / std::abs(mean);
}

double SeriesMeans::rate_of_change(std::string_view column) const {
  if (!has(column) || rows() < 2) return no_value;
  const std::vector<double>& times = series_.column("time");
  const std::vector<double>& values = series_.column(column);
  return (values[end_ - 1] - values[begin_]) / (times[end_ - 1] - times[begin_]);
}

std::vector<std::string> SeriesMeans::warnings() const {
  return gap_warnings("the rows of series.csv", series_.column("time"), window_);
}

double SeriesMeans::growth(std::string_view column) const {
  if (rows() == 0) return 0;
  const std::vector<double>& values = series_.column(column);
  return values[end_ - 1] - values[std::max<std::size_t>(begin_, 1) - 1];
}

double SeriesMeans::dt() const { return per_step(growth("time"), growth("step")); }

double SeriesMeans::pressure_iterations() const {
  if (rows() == 0) return no_value;
  const std::vector<double>& steps = series_.column("step");
  const std::vector<double>& iterations = series_.column("pressure_iterations");
  double sum = 0;
  for (std::size_t row = std::max<std::size_t>(begin_, 1); row < end_; ++row) {
    sum += iterations[row] * (steps[row] - steps[row - 1]);
  }
  return per_step(sum, growth("step"));
}

double accelerated_until(const Series& series) {
  if (std::ranges::count(series.names(), "acceleration") == 0) return 0;
  const std::vector<double>& factors = series.column("acceleration");
  for (std::size_t row = series.rows(); row > 0; --row) {
    if (factors[row - 1] > 1) return row == series.rows() ? never : series.column("time")[row];
  }
  return 0;
}

}  // namespace stiles
