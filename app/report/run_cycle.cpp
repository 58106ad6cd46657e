#include "app/report/run_cycle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

#include "io/run/record_folder.hpp"
#include "io/run/series/series_means.hpp"

namespace stiles {
namespace {

constexpr int most_cycle_samples = 4096;
/// With fewer records in the window, the means file gives way to the series.
constexpr int fewest_mean_records = 8;
/// A part of the field below this share of its rms is round-off, as where a symmetry forbids it.
constexpr double round_off_field = 1e-6;

struct Belt {
  double height;    ///< above the base of the convection, as a share of its depth
  double latitude;  ///< degrees to either side of the equator
};

// Where dynamo waves run, and where wreaths gather. Each keeps clear of the wall.
constexpr std::array cycle_belts{Belt{5.0 / 6, 35}, Belt{1.0 / 6, 70}};

/// `places` holds the field at each place, at the `times`, of which the window must cover some.
Cycle cycle_within(const std::vector<double>& times, const Record& places, Window window,
                   double noise) {
  const double begin = std::max(window.begin, times.front());
  const double end = std::min(window.end, times.back());
  if (!(begin < end)) return {};
  Record even;
  for (const std::vector<double>& values : places) {
    std::vector<double> means = Signal{times, values}.stretch_means(begin, end, most_cycle_samples);
    if (std::ranges::any_of(means, [&](double value) { return std::abs(value) > noise; })) {
      even.push_back(std::move(means));
    }
  }
  if (even.empty()) return {};
  const double interval = (end - begin) / static_cast<double>(even.front().size());
  return find_cycle(std::move(even), interval);
}

std::optional<RunCycle> cycle_of_belt(const RunFolder& run, const Config& config, Belt belt,
                                      Window window, double noise) {
  const double radius =
      std::lerp(config.background.convection_zone().base, config.star.radius, belt.height);
  const MeanHistory history = read_mean_history(run, "b_phi", radius);
  const auto inside = [&](double time) { return window.contains(time); };
  if (std::ranges::count_if(history.time, inside) < fewest_mean_records) return {};
  const Window recorded{history.time.front(), history.time.back()};
  const double covered =
      std::min(window.end, recorded.end) - std::max(window.begin, recorded.begin);
  Record places;
  for (std::size_t j = 0; j < history.latitude.size(); ++j) {
    if (std::abs(history.latitude[j]) > belt.latitude * std::numbers::pi / 180) continue;
    places.emplace_back();
    for (const std::vector<double>& row : history.values) places.back().push_back(row[j]);
  }
  std::string source =
      fmt::format("mean b_phi at r/R = {:.3g} within {:g}° of the equator, in means/",
                  history.radius / config.star.radius, belt.latitude);
  if (covered < 0.8 * (window.end - window.begin)) source += ", which has only " + recorded.text();
  return RunCycle{cycle_within(history.time, places, window, noise), source};
}

}  // namespace

RunCycle find_run_cycle(const RunFolder& run, const Config& config, const Series& series,
                        Window window) {
  const Star& star = config.star;
  const double shell = (std::pow(star.radius, 3) - std::pow(star.inner_radius(), 3)) / 3;  // ÷ 4π
  const double rms = std::sqrt(2 * SeriesMeans(series, window).of("magnetic_energy").value / shell);
  const double noise = std::isfinite(rms) ? round_off_field * rms : 0;

  std::vector<RunCycle> all;
  for (const Belt belt : cycle_belts) {
    if (auto one = cycle_of_belt(run, config, belt, window, noise)) all.push_back(std::move(*one));
  }
  all.push_back({{}, "axial_dipole, in series.csv"});
  if (series.rows() > 0) {
    all.back().cycle =
        cycle_within(series.column("time"), {series.column("axial_dipole")}, window, noise);
  }
  const auto found =
      std::ranges::find_if(all, [](const RunCycle& one) { return one.cycle.is_found(); });
  return found != all.end() ? *found : all.front();
}

}  // namespace stiles
