#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstdio>

#include "analysis/fit.hpp"
#include "app/command.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/config/twin_of.hpp"
#include "io/files.hpp"
#include "io/run/current_analysis.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

/// What differs between ν, κ and η.
struct FitTarget {
  const char* name;
  EffectiveMap Dissipation::*measured;
  DissipationLaw SpectralOptions::*fitted;
  double large_scales;  ///< in units of the fit's mean
  double small_scales;
};

// The paper's values at both ends, over the means of E1's fits in configs/A20.yaml. The paper has
// no resistivity, which takes the viscosity's factors, so that Pm is the same at both ends.
constexpr std::array fit_targets{
    FitTarget{"viscosity", &Dissipation::nu, &SpectralOptions::viscosity, 0.17, 8.5},
    FitTarget{"diffusivity", &Dissipation::kappa, &SpectralOptions::diffusivity, 0.19, 75},
    FitTarget{"resistivity", &Dissipation::eta, &SpectralOptions::resistivity, 0.17, 8.5}};

/// A fit to fewer of the values is a fit to the highest among them.
constexpr double least_robust_share = 0.25;

/// Comment lines for twin.yaml.
std::string fit_comments(const Summary& summary) {
  std::string text;
  for (const std::string& line : split(summary.table(), '\n')) {
    if (!line.empty()) text += "#   " + line + "\n";
  }
  for (const std::string& warning : summary.warnings()) {
    text += "# Warning: " + warning + ".\n";
  }
  return text;
}

class FitCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {run_argument(run_),
            {"--order", &order_, "Highest order of the polynomial in radius (default: 8)", "N"},
            {"--large-degree", &large_degree_,
             "Centre of the step to the large scales (default: the analysis's lowest degree)", "L"},
            set_option(overrides_),
            json_flag(json_)};
  }

  ExitStatus execute() override {
    if (order_ > highest_fit_order) {
      throw InputError(fmt::format("--order must be at most {}", highest_fit_order));
    }
    const RunFolder folder = RunFolder::existing(run_);
    if (!is_present(folder.analysis_path())) {
      throw InputError(
          fmt::format("{0} has no analysis yet; run `stiles analyze {0}` first", run_));
    }
    const AnalysisResults analysis = read_current_analysis(folder);
    Config twin = twin_of(analysis.config);
    Summary summary;
    for (const FitTarget& target : fit_targets) {
      if ((analysis.dissipation.*target.measured).value.empty()) continue;
      twin.spectral.*target.fitted = fit_target(target, analysis, summary);
    }
    const bool weak = !summary.warnings().empty();
    summary.warn(analysis_warnings(folder, analysis));
    twin = parse_config(to_yaml(twin), "twin.yaml", overrides_);

    replace_file(folder.twin_path(),
                 twin_heading(analysis) + fit_comments(summary) + to_yaml(twin));
    summary.print(json_);
    const std::string path = folder.twin_path().string();
    if (weak) {
      fmt::print(stderr,
                 "Wrote {}, but it may not behave like the run. A longer window of settled "
                 "convection, or a finer grid, may give a better fit.\n",
                 path);
    } else {
      fmt::print(stderr, "Wrote {0}. Next: stiles run {0} --from {1}\n", path, run_);
    }
    return ExitStatus::done;
  }

 private:
  DissipationLaw fit_target(const FitTarget& target, const AnalysisResults& analysis,
                            Summary& summary) const {
    const Config& config = analysis.config;
    const EffectiveMap& map = analysis.dissipation.*target.measured;
    const SpectralShape shape = analysis.shape();
    // A quarter past its centre, the step to the small scales has left under 1% of the fit.
    const int small_degree = top_degree(config) + 1;
    FitRequest request{order_, config.star.aspect_ratio, 5 * small_degree / 4};
    const Range inside{1, shape.radii - 1};
    const Range measured = analysis.convecting().within(inside);
    std::vector<FitPoint> points;
    std::vector<double> robust_values;
    std::vector<double> all_values;
    for (int k = inside.begin; k < inside.end; ++k) {
      const double fraction =
          request.fractions.emplace_back(analysis.radius[k] / config.star.radius);
      for (int l = analysis.min_degree; l + 1 < shape.degrees && measured.contains(k); ++l) {
        const std::size_t n = shape.at(1, k, l);
        if (std::isfinite(map.value[n])) all_values.push_back(map.value[n]);
        if (map.robust[n] == 0) continue;
        robust_values.push_back(map.value[n]);
        points.push_back({fraction, l, map.value[n]});
      }
    }
    if (std::ssize(points) < fewest_fit_points) {
      throw InputError(fmt::format(
          "the {} has {} robust values at L ≥ {}, and a fit needs {}. Analyze a window in which "
          "convection has settled, or with a lower --min-degree.",
          target.name, points.size(), analysis.min_degree, fewest_fit_points));
    }
    const Fit fit = fit_coefficient(points, request);
    DissipationLaw result = fit.coefficient;
    result.large_scales = {1.0 * (large_degree_ < 0 ? analysis.min_degree : large_degree_),
                           target.large_scales * result.value};
    result.small_scales = {1.0 * small_degree, target.small_scales * result.value};

    const std::string key = std::string(target.name) + "/";
    summary.add(key + "points", std::ssize(points));
    summary.add(key + "mean", result.value, "cm²/s");
    summary.add(key + "order", std::ssize(result.polynomial) - 1);
    summary.add(key + "slope", result.slope,
                fit.slope_limited ? "per degree, limited to keep the line positive" : "per degree");
    summary.add(key + "rms_misfit", fit.rms_misfit, "of the mean at each radius");
    summary.add(key + "explained_variance", fit.explained_variance);
    const double share = robust_share(map, shape, measured, analysis.min_degree);
    summary.add(key + "robust_share", share);
    summary.add(key + "selection_bias", median(robust_values) / median(all_values) - 1,
                "(their median over that of all values, less 1)");
    if (fit.is_weak()) {
      summary.warn(
          {fmt::format("the fit of the {} is weak: its explained variance is {:.2f}, and "
                       "it misses the values by {:.0f}%",
                       target.name, fit.explained_variance, 100 * fit.rms_misfit)});
    }
    if (share < least_robust_share) {
      summary.warn(
          {fmt::format("the fit of the {} is weak: only {:.0f}% of the values are robust, "
                       "and those tend to be the highest",
                       target.name, 100 * share)});
    }
    return result;
  }

  std::string run_;
  int order_ = 8;
  int large_degree_ = -1;
  std::vector<std::string> overrides_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> fit_command() { return std::make_unique<FitCommand>(); }

}  // namespace stiles
