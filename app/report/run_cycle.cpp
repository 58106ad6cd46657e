#include "app/report/run_cycle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "io/run/series/gaps.hpp"
#include "io/run/series/mean_history.hpp"
#include "io/run/series/series_means.hpp"

namespace stiles {
namespace {

constexpr int most_cycle_samples = 4096;
constexpr int most_plane_samples = 1024;
constexpr int plane_spheres = 12;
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

/// The part of a window in which records at these times have no gap.
struct Stretch {
  Stretch(const std::vector<double>& record_times, Window window)
      : times(record_times), part(longest_unbroken(times, window)) {
    is_whole = part.duration() == window.duration();
    if (!times.empty())
      part = {std::max(part.begin, times.front()), std::min(part.end, times.back())};
  }

  bool suffices() const {
    return std::ranges::count_if(times, [&](double time) { return part.contains(time); }) >=
           fewest_mean_records;
  }
  std::string remark() const { return is_whole ? "" : ", from " + part.text() + " alone"; }
  /// At even intervals. A place whose field stays within `noise` becomes zero.
  Record resample(const Record& places, int most, double noise) const {
    Record even;
    for (const std::vector<double>& values : places) {
      auto& means =
          even.emplace_back(Signal{times, values}.stretch_means(part.begin, part.end, most));
      if (std::ranges::none_of(means, [&](double value) { return std::abs(value) > noise; })) {
        std::ranges::fill(means, 0);
      }
    }
    return even;
  }
  double interval(const Record& even) const {
    return part.duration() / static_cast<double>(even.front().size());
  }
  Cycle cycle_of(const Record& places, double noise) const {
    if (times.empty() || places.empty() || !(part.duration() > 0)) return {};
    const Record even = resample(places, most_cycle_samples, noise);
    return find_cycle(even, interval(even));
  }

  const std::vector<double>& times;
  Window part;
  bool is_whole;
};

std::string place_of(double radius, const Star& star) {
  const std::string fraction = fmt::format("r/R = {:.3g}", radius / star.radius);
  if (star.table.taken.empty()) return fraction + " (R is star.radius)";
  return fmt::format("{} (R is the shell's top; {:.3g} of the model's radius)", fraction,
                     radius / whole_radius(star));
}

std::optional<RunCycle> cycle_of_belt(const RunFolder& run, const Config& config, Belt belt,
                                      Window window, double noise) {
  const Zone zone = config.background.convection_zone();
  const MeanHistory history =
      read_mean_history(run, "b_phi", {std::lerp(zone.base, zone.top, belt.height)});
  const Stretch stretch(history.time, window);
  if (!stretch.suffices()) return {};
  Record places;
  for (std::size_t j = 0; j < history.latitude.size(); ++j) {
    if (std::abs(history.latitude[j]) <= belt.latitude) places.push_back(history.values[j]);
  }
  return RunCycle{
      stretch.cycle_of(places, noise),
      fmt::format("mean b_phi at {} within {:g}° of the equator, in means/{}",
                  place_of(history.radius.front(), config.star), belt.latitude, stretch.remark())};
}

/// The patterns are those of the field times `weights`.
PlacedCycle locate(const CyclicMode& mode, const MeanHistory& history,
                   const std::vector<double>& weights) {
  const std::size_t count = history.latitude.size();
  std::vector<double> strength(weights.size());
  PlacedCycle placed{mode.cycle};
  for (const std::vector<double>& pattern : mode.patterns) {
    for (std::size_t n = 0; n < pattern.size(); ++n) {
      placed.share += pattern[n] * pattern[n];
      placed.parity += pattern[n] * pattern[n - n % count + (count - 1 - n % count)];
      strength[n] += std::pow(pattern[n] / weights[n], 2);
    }
  }
  const std::size_t peak = std::ranges::max_element(strength) - strength.begin();
  placed.radius = history.radius[peak / count];
  placed.latitude = std::abs(history.latitude[peak % count]);
  placed.parity /= placed.share;
  return placed;
}

std::vector<PlacedCycle> cycles_of_plane(const MeanHistory& history, const Stretch& stretch,
                                         double noise) {
  if (!stretch.suffices()) return {};
  Record even = stretch.resample(history.values, most_plane_samples, noise);
  const std::size_t count = history.latitude.size();
  std::vector<double> weights;  // so that a mean square is an energy
  for (std::size_t n = 0; n < even.size(); ++n) {
    weights.push_back(history.radius[n / count] / history.radius.back() *
                      std::sqrt(history.latitude_weight[n % count]));
    for (double& value : even[n]) value *= weights.back();
  }
  std::vector<PlacedCycle> cycles;
  for (const CyclicMode& mode : find_cyclic_modes(even, stretch.interval(even))) {
    cycles.push_back(locate(mode, history, weights));
  }
  return cycles;
}

}  // namespace

double whole_radius(const Star& star) {
  return star.table.taken.empty() ? star.radius : star.table.taken.model_radius;
}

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
    const Stretch rows(series.column("time"), window);
    all.back().cycle = rows.cycle_of({series.column("axial_dipole")}, noise);
    all.back().source += rows.remark();
  }

  std::vector<double> spheres(plane_spheres);
  for (int k = 0; k < plane_spheres; ++k) {
    spheres[k] = star.inner_radius() + star.depth() * (k + 0.5) / plane_spheres;
  }
  const MeanHistory plane = read_mean_history(run, "b_phi", spheres);
  const Stretch stretch(plane.time, window);
  const std::vector<PlacedCycle> modes = cycles_of_plane(plane, stretch, noise);
  if (!modes.empty()) {
    all.push_back({modes.front().cycle,
                   fmt::format("mean b_phi around {} and {:.0f}° of latitude, in means/{}",
                               place_of(modes.front().radius, star), modes.front().latitude,
                               stretch.remark())});
  }

  const auto found =
      std::ranges::find_if(all, [](const RunCycle& one) { return one.cycle.is_found(); });
  RunCycle result = found != all.end() ? *found : all.front();
  result.modes = modes;
  if (!plane.time.empty())
    result.warnings = gap_warnings("the longitude means", plane.time, window);
  for (const std::string& fault : plane.faults) {
    result.warnings.push_back("the cycle is sought without some damaged means: " + fault);
  }
  return result;
}

}  // namespace stiles
