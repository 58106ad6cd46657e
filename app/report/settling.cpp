#include "app/report/settling.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace stiles {
namespace {

constexpr std::size_t fewest_rows = 8;
constexpr double fewest_turnovers = 3;
/// Without a luminosity the pace is that of the vorticity, and an eddy turns once in 4π of its
/// units.
constexpr double fewest_vorticity_times = 12;
/// The share of the luminosity that may be stored. Convection goes on heating or cooling a stable
/// layer, whose capacity is great, long after the flow has settled.
constexpr double most_stored = 0.05;
constexpr double most_stored_beside_a_layer = 0.15;
constexpr double notable_unresolved = 0.15;
/// Of an energy across the window, which is a tenth of its speed.
constexpr double most_drift = 0.2;
/// Times the drift that is allowed. It passes a slow swing whose deviation is a quarter of the
/// mean.
constexpr double widest_interval = 4;
/// A flow wanders, and a zonal one gathers, for far longer than the convection needs to settle. So
/// an energy may also change by this share in each turnover, or by this many of its slow
/// deviations, but by no more than the last across the window.
constexpr double most_pace = 0.01;
constexpr double wandering_reach = 3;
constexpr double most_slow_drift = 0.5;
/// An energy that is not growing, and is below this share of what drives it, has died out.
constexpr double extinct_energy = 1e-6;

/// The rms departure of evenly spaced values from the straight line that fits them best.
double scatter_about_line(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  if (count < 3) return 0;
  const double mean = mean_of(values).value;
  double squares = 0;
  double moment = 0;
  for (std::size_t n = 0; n < values.size(); ++n) {
    squares += std::pow(values[n] - mean, 2);
    moment += (values[n] - mean) * (static_cast<double>(n) - (count - 1) / 2);
  }
  const double explained = 12 * moment * moment / (count * (count * count - 1));
  return std::sqrt(std::max(0.0, squares - explained) / (count - 2));
}

class SettlingJudge {
 public:
  SettlingJudge(const Config& config, const Series& series, Window window)
      : config_(config),
        star_(config.background),
        series_(series),
        window_(window),
        means_(series, window) {
    if (window.begin < accelerated_until(series)) {
      verdict.reasons.emplace_back("the window holds accelerated time");
    }
    if (star_.is_driven()) judge_heat();
    if (judge_length()) judge_energies();
  }

  Settling verdict;

 private:
  double turnovers() const {
    return star_.is_driven() ? window_.duration() / star_.turnover_time() : 0;
  }

  /// Whether there are rows enough to judge the energies.
  bool judge_length() {
    if (star_.is_driven() && turnovers() < fewest_turnovers) {
      verdict.reasons.push_back(fmt::format(
          "the window lasts {:.2g} turnovers, and {:g} are needed", turnovers(), fewest_turnovers));
    }
    if (!star_.is_driven() &&
        window_.duration() * means_.of("rms_vorticity").value < fewest_vorticity_times) {
      verdict.reasons.emplace_back("the flow hardly turns over within the window");
    }
    if (means_.rows() >= fewest_rows) return true;
    verdict.reasons.push_back(
        fmt::format("the window holds {} of the {} rows of series.csv that are needed",
                    means_.rows(), fewest_rows));
    return false;
  }

  /// What is not carried is stored. That holds for any heating, and with the flux that the scheme
  /// itself carries, which no column measures.
  void judge_heat() {
    const double imposed = star_.luminosity()(star_.convection_zone().middle());
    const double below = means_.rate_of_change("thermal_energy_below");
    verdict.stored_share = below / imposed;
    verdict.carried_share =
        (means_.of("convective_luminosity").value + means_.of("diffusive_luminosity").value) /
        imposed;
    if (means_.rows() < 2) return;
    const double allowed = star_.has_stable_layer() ? most_stored_beside_a_layer : most_stored;
    const double above = means_.rate_of_change("thermal_energy") - below;
    for (const auto& [rate, side] : {std::pair{below, "beneath"}, {above, "above"}}) {
      if (std::abs(rate) <= allowed * imposed) continue;
      verdict.reasons.push_back(
          std::isnan(rate)
              ? "series.csv lacks the thermal energy"
              : fmt::format("the layers {} mid-depth still {} heat at {:.0f}% of the luminosity",
                            side, rate > 0 ? "gain" : "lose", 100 * std::abs(rate) / imposed));
      return;
    }
    const double unresolved = 1 - verdict.carried_share - verdict.stored_share;
    if (!config_.equations().has(Term::viscous_heat) && std::abs(unresolved) > notable_unresolved) {
      verdict.remarks.push_back(fmt::format(
          "the resolved flow carries {:.0f}% of the luminosity through mid-depth; a finer "
          "grid would leave less to the scheme",
          100 * verdict.carried_share));
    }
  }

  bool is_extinct(const char* energy, double driver) const {
    const double mean = means_.of(energy).value;
    return mean <= extinct_energy * driver &&
           means_.rate_of_change(energy) * window_.duration() <= most_drift * mean;
  }

  /// The deviation of an energy's slow changes from a straight line, over the window and some time
  /// before it. The run's start and its accelerated time stay out.
  double slow_scatter(const char* name) const {
    const double begin = std::max(
        {window_.begin - 3 * window_.duration(), window_.begin / 2, accelerated_until(series_)});
    if (!(begin < window_.begin)) return 0;
    return scatter_about_line(SeriesMeans(series_, {begin, window_.end}).of(name).batches);
  }

  /// Its change counts as a share of `scale`.
  void judge_energy(const char* name, double scale, double allowed) {
    const Estimate energy = means_.of(name);
    const Window late{window_.end - window_.duration() / 2, window_.end};
    const double step = 2 * (SeriesMeans(series_, late).of(name).value - energy.value);
    allowed =
        std::max(allowed, std::min(wandering_reach * slow_scatter(name) / scale, most_slow_drift));
    const std::string drift = fmt::format("{} still drifts, by {:+.0f}% across the window", name,
                                          100 * energy.drift() / energy.value);
    if (!std::isfinite(energy.value) || !std::isfinite(scale)) {
      verdict.reasons.push_back(fmt::format("series.csv lacks values to judge {} by", name));
    } else if (std::abs(energy.drift()) > allowed * scale) {
      verdict.reasons.push_back(drift);
    } else if (!(std::abs(step) <= allowed * scale)) {  // A sudden rise is no straight line.
      verdict.reasons.push_back(
          fmt::format("{} changes by {:+.0f}% from one half of the window to the other", name,
                      100 * step / energy.value));
    } else if (!(energy.error() <= widest_interval * allowed * scale)) {
      verdict.reasons.push_back(
          fmt::format("{} varies too much for this window: its mean is uncertain by {:.0f}%", name,
                      100 * energy.error() / energy.value));
    } else if (std::abs(energy.drift()) > most_drift * scale) {
      verdict.remarks.push_back(drift + ", which is slow, or within its usual wandering");
    }
  }

  void judge_energies() {
    const double kinetic = means_.of("kinetic_energy").value;
    const double driver = star_.is_driven() ? star_.luminosity().peak() * star_.turnover_time() : 0;
    if (!is_extinct("kinetic_energy", driver)) {
      const double allowed = std::clamp(most_pace * turnovers(), most_drift, most_slow_drift);
      const char* const convective = "convective_kinetic_energy";
      if (!is_extinct(convective, kinetic)) {
        judge_energy(convective, means_.of(convective).value, allowed);
      }
      judge_energy("meridional_kinetic_energy", kinetic, allowed);
      judge_energy("zonal_kinetic_energy", kinetic, allowed);
    }
    if (config_.magnetic.enabled && !is_extinct("magnetic_energy", kinetic)) {
      judge_energy("magnetic_energy", means_.of("magnetic_energy").value, most_drift);
    }
  }

  const Config& config_;
  const Background& star_;
  const Series& series_;
  Window window_;
  SeriesMeans means_;
};

}  // namespace

std::string Settling::reason() const { return fmt::format("{}", fmt::join(reasons, "; ")); }

Settling judge_settling(const Config& config, const Series& series, Window window) {
  return SettlingJudge(config, series, window).verdict;
}

}  // namespace stiles
