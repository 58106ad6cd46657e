#include <fmt/core.h>

#include <cstdio>

#include "analysis/fit.hpp"
#include "app/command.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/config/twin_of.hpp"
#include "io/run/analysis_file.hpp"
#include "io/run/run_folder.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

/// What differs between ν and κ, with the paper's values for the two ends, in cm²/s.
struct FitTarget {
  const char* name;
  EffectiveMap Dissipation::*measured;
  DissipationLaw SpectralOptions::*fitted;
  double large_scales;
  double small_scales;
};

constexpr std::array fit_targets{
    FitTarget{"viscosity", &Dissipation::nu, &SpectralOptions::viscosity, 2e11, 1e13},
    FitTarget{"diffusivity", &Dissipation::kappa, &SpectralOptions::diffusivity, 5e10, 2e13}};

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
    const AnalysisResults analysis = read_analysis(folder.analysis_path());
    const Config config = folder.config();
    Config twin = twin_of(config);
    twin.spectral.viscous_heating = false;
    Summary summary;
    for (const FitTarget& target : fit_targets) {
      twin.spectral.*target.fitted = fit_target(target, analysis, config, summary);
    }
    twin = parse_config(to_yaml(twin), "twin.yaml", overrides_);

    std::string heading = "# The spectral twin of a run, from `stiles fit`. The fits:\n";
    for (const std::string& line : split(summary.table(), '\n')) {
      if (!line.empty()) heading += "#   " + line + "\n";
    }
    replace_file(folder.twin_path(), heading + to_yaml(twin));
    summary.print(json_);
    fmt::print(stderr, "Wrote {0}. Next: stiles run {0} --from {1}\n", folder.twin_path().string(),
               run_);
    return ExitStatus::done;
  }

 private:
  DissipationLaw fit_target(const FitTarget& target, const AnalysisResults& analysis,
                            const Config& config, Summary& summary) const {
    const EffectiveMap& map = analysis.dissipation.*target.measured;
    const SpectralShape shape = analysis.shape();
    std::vector<FitPoint> points;
    for (int k = 1; k + 1 < shape.radii; ++k) {
      for (int l = analysis.min_degree; l < shape.degrees; ++l) {
        const std::size_t n = shape.at(1, k, l);
        if (map.robust[n] == 0) continue;
        points.push_back({analysis.radius[k] / config.star.radius, l, map.value[n]});
      }
    }
    if (std::ssize(points) < fewest_fit_points) {
      throw InputError(fmt::format(
          "the {} has {} robust values at L ≥ {}, and a fit needs {}. Analyze a window in which "
          "convection has settled, or with a lower --min-degree.",
          target.name, points.size(), analysis.min_degree, fewest_fit_points));
    }
    // A quarter past its centre, the step to the small scales has left under 1% of the fit.
    const int small_degree = top_degree(config) + 1;
    const Fit fit =
        fit_coefficient(points, {order_, config.star.aspect_ratio, 5 * small_degree / 4});
    DissipationLaw result = fit.coefficient;
    result.large_scales = {1.0 * (large_degree_ < 0 ? analysis.min_degree : large_degree_),
                           std::min(target.large_scales, result.value)};
    result.small_scales = {1.0 * small_degree, std::max(target.small_scales, 2 * result.value)};

    const std::string key = std::string(target.name) + "/";
    summary.add(key + "points", std::ssize(points));
    summary.add(key + "mean", result.value, "cm²/s");
    summary.add(key + "order", std::ssize(result.polynomial) - 1);
    summary.add(key + "slope", result.slope,
                fit.slope_limited ? "per degree, limited to keep the line positive" : "per degree");
    summary.add(key + "rms_misfit", fit.rms_misfit, "of the mean at each radius");
    summary.add(key + "explained_variance", fit.explained_variance);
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
