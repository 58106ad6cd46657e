#include "io/run/series/gaps.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/statistics.hpp"

namespace stiles {
namespace {

/// Records fall on steps, so an interval may be twice its neighbour.
constexpr double longest_regular = 2.5;
/// The same before the first record and after the last.
constexpr double longest_margin = 1.5;
constexpr double least_gap = 0.01;  // of the window

}  // namespace

std::vector<Window> find_gaps(std::span<const double> times, Window window) {
  std::vector<Window> gaps;
  const auto add = [&](double from, double to) {
    const Window part{std::max(from, window.begin), std::min(to, window.end)};
    if (part.duration() > least_gap * window.duration()) gaps.push_back(part);
  };
  if (times.size() < 2) {
    add(window.begin, window.end);
    return gaps;
  }
  std::vector<double> lengths;
  for (std::size_t n = 1; n < times.size(); ++n) lengths.push_back(times[n] - times[n - 1]);
  const double usual = median(lengths);
  if (times.front() - window.begin > longest_margin * std::max(lengths.front(), usual)) {
    add(window.begin, times.front());
  }
  for (std::size_t n = 0; n < lengths.size() && lengths.size() > 1; ++n) {
    const double beside =
        std::max(n > 0 ? lengths[n - 1] : 0, n + 1 < lengths.size() ? lengths[n + 1] : 0);
    const bool is_long = lengths[n] > longest_regular * usual;
    if (is_long && (lengths[n] > longest_regular * beside || lengths[n] > window.duration() / 10)) {
      add(times[n], times[n + 1]);
    }
  }
  if (window.end - times.back() > longest_margin * std::max(lengths.back(), usual)) {
    add(times.back(), window.end);
  }
  return gaps;
}

Window longest_unbroken(std::span<const double> times, Window window) {
  std::vector<Window> parts{window};
  for (const Window gap : find_gaps(times, window)) {
    parts.back().end = gap.begin;
    parts.push_back({gap.end, window.end});
  }
  return std::ranges::max(parts, {}, &Window::duration);
}

std::vector<std::string> gap_warnings(const std::string& records, std::span<const double> times,
                                      Window window) {
  const std::vector<Window> gaps = find_gaps(times, window);
  if (gaps.empty()) return {};
  double missing = 0;
  for (const Window gap : gaps) missing += gap.duration();
  return {fmt::format("{} miss {:.0f}% of the window, with {} from {}", records,
                      100 * missing / window.duration(),
                      gaps.size() == 1 ? "a gap" : fmt::format("{} gaps, the longest", gaps.size()),
                      std::ranges::max(gaps, {}, &Window::duration).text())};
}

}  // namespace stiles
