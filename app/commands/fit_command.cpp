#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "analysis/fit_data.hpp"
#include "analysis/tabulate.hpp"
#include "app/command.hpp"
#include "app/commands/closure_trials.hpp"
#include "app/commands/closure_twin.hpp"
#include "app/summary.hpp"
#include "core/error.hpp"
#include "io/config/dissipation_keys.hpp"
#include "io/config/twin_of.hpp"
#include "io/files.hpp"
#include "io/run/current_analysis.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

constexpr int usual_order = 8;
constexpr int usual_trials = 3;
constexpr const char* radius_comment =
    "# In its polynomials and tables, radii are fractions of star.radius, the shell's top.\n";

/// The constants at both ends of the spectrum, in units of the fit's mean.
struct EndValues {
  double large_scales;
  double small_scales;
};

/// The paper's, over the means of E1's fits in configs/A20.yaml. A tracer takes those of the
/// entropy. The paper has no resistivity. Its value at large scales decides whether a mean field
/// grows, so it is measured, and this is only the least.
EndValues end_values(Carrier carrier) {
  return carrier == Carrier::scalar ? EndValues{0.19, 75} : EndValues{0.17, 8.5};
}

void report_fit(const std::string& name, const Fit& fit, const FitData& data, double robust_share,
                Summary& summary) {
  const DissipationLaw& law = fit.coefficient;
  const std::string key = name + "/";
  summary.add(key + "points", std::ssize(data.points));
  summary.add(key + "values", data.selected ? "robust" : data.positive_only ? "positive" : "all");
  if (data.positive_only) {
    summary.warn({fmt::format(
        "the fit of the {} is weak: so few values are robust that it takes all above zero", name)});
  }
  summary.add(key + "mean", law.value, "cm²/s");
  summary.add(key + "order", std::ssize(law.polynomial) - 1);
  summary.add(key + "slope", law.slope,
              fit.slope_limited ? "per degree, limited to keep the line positive" : "per degree");
  summary.add(key + "rms_misfit", fit.rms_misfit, "of the mean at each radius");
  summary.add(key + "explained_variance", fit.explained_variance);
  summary.add(key + "robust_share", robust_share);
  summary.add(key + "selection_bias", data.selection_bias,
              "(median of the robust values over that of all, less 1)");
  if (fit.is_weak()) {
    summary.warn(
        {fmt::format("the fit of the {} is weak: its explained variance is {:.2f}, and it "
                     "misses the values by {:.0f}%",
                     name, fit.explained_variance, 100 * fit.rms_misfit)});
  }
  if (data.selected && !(std::abs(data.selection_bias) <= tolerated_bias)) {
    summary.warn(
        {fmt::format("the fit of the {} is weak: the {:.0f}% of the values that are "
                     "robust are unlike the rest, which are too noisy to fit",
                     name, 100 * robust_share)});
  }
}

DissipationLaw table_of(const std::string& name, const MapPart& part, Summary& summary) {
  const auto [table, measured_share] = tabulate(part);
  if (table.values.empty()) {
    throw InputError(fmt::format(
        "no value of the {} is clearly above zero. Analyze a longer window in which convection has "
        "settled.",
        name));
  }
  summary.add(name + "/radii", std::ssize(table.radii));
  summary.add(name + "/degrees", std::ssize(table.degrees));
  summary.add(name + "/measured_share", measured_share, "(the rest is filled in from those)");
  if (measured_share < 0.5) {
    summary.warn({fmt::format(
        "the table of the {} is weak: only {:.0f}% of its values are clearly above zero", name,
        100 * measured_share)});
  }
  return {.table = table};
}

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
            {"--table", &table_,
             "Write the measured values as a table, in place of a polynomial and blends"},
            {"--closure", &closure_,
             "Write a closure, which follows the flow's speed and matches the run best"},
            {"--trials", &trials_,
             "The number of short runs of the twin that adjust a closure; 0 leaves it as measured "
             "(default: 3)",
             "N"},
            set_option(overrides_),
            json_flag(json_)};
  }

  ExitStatus execute() override {
    require_sound_options();
    const RunFolder folder = RunFolder::existing(run_);
    if (!is_present(folder.analysis_path())) {
      throw InputError(
          fmt::format("{0} has no analysis yet; run `stiles analyze {0}` first", run_));
    }
    const AnalysisResults analysis = read_current_analysis(folder);
    Summary summary;
    Config twin =
        closure_ ? fit_closure_twin(folder, analysis, summary) : fit_laws(analysis, summary);
    const bool weak = !summary.warnings().empty();
    summary.warn(analysis_warnings(folder, analysis));
    twin = parse_config(to_yaml(twin), "twin.yaml", overrides_);

    replace_file(folder.twin_path(),
                 twin_heading(analysis) + radius_comment + fit_comments(summary) + to_yaml(twin));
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
  void require_sound_options() const {
    if (order_ > highest_fit_order) {
      throw InputError(fmt::format("--order must be at most {}", highest_fit_order));
    }
    if (table_ && closure_)
      throw InputError("--table and --closure are two kinds of fit; take one");
    if ((table_ || closure_) && (order_ >= 0 || large_degree_ >= 0)) {
      throw InputError(fmt::format(
          "{} has neither a polynomial nor blends, so it takes no --order or --large-degree",
          table_ ? "--table" : "--closure"));
    }
    if (trials_ >= 0 && !closure_) throw InputError("--trials needs --closure");
  }

  Config fit_closure_twin(const RunFolder& folder, const AnalysisResults& analysis,
                          Summary& summary) const {
    ClosureTwin twin = measure_closure(folder, analysis, summary);
    // The trials run on the user's grid, and bad keys are refused before them.
    twin.config = parse_config(to_yaml(twin.config), "twin.yaml", overrides_);
    if (analysis.config.solver == SolverKind::mpdata) {
      adjust_by_trials(twin, folder, analysis, trials_ < 0 ? usual_trials : trials_, summary);
    }
    return twin.config;
  }

  Config fit_laws(const AnalysisResults& analysis, Summary& summary) const {
    Config twin = table_ ? table_twin_of(analysis.config, top_degree(analysis.config))
                         : twin_of(analysis.config);
    twin.dissipation.resistivity = {};  // An MPDATA run may have turned its own off.
    const std::vector<BudgetKind> kinds = analysis.kinds();
    for (WhichBudget which = 0; which < kinds.size(); ++which) {
      const BudgetKind& kind = kinds[which];
      try {
        *laws_of(twin)[which] = fit_target(kind, analysis, summary);
      } catch (const InputError&) {
        if (kind.carrier != Carrier::scalar || which == entropy_budget) throw;
        borrow_entropy_law(twin, which, kind, summary);
      }
    }
    while (has_rough_table(twin)) twin.grid.radius += twin.grid.radius / 4;
    return twin;
  }

  DissipationLaw fit_target(const BudgetKind& kind, const AnalysisResults& analysis,
                            Summary& summary) const {
    const Config& config = analysis.config;
    const EffectiveMap& map = analysis.dissipation.at(kind.coefficient);
    const SpectralShape shape = analysis.shape();
    std::vector<double> fractions = analysis.radius;
    for (double& fraction : fractions) fraction /= config.star.radius;
    const Range radii = analysis.convecting().within({1, shape.radii - 1});
    MapPart part{map, shape, fractions, radii, {analysis.min_degree, shape.degrees - 1}};
    if (table_) {
      part.degrees.begin = 1;
      return table_of(kind.law_name, part, summary);
    }
    const FitData data = choose_fit_data(part);
    if (const auto robust = std::ssize(part.points(true));
        robust == 0 || std::ssize(data.points) < fewest_fit_points) {
      throw InputError(fmt::format(
          "the {} has {} robust values at L ≥ {}, and a fit needs {}. Analyze a window in which "
          "convection has settled, or with a lower --min-degree.",
          kind.law_name, robust, analysis.min_degree, fewest_fit_points));
    }
    // A quarter past its centre, the step to the small scales has left under 1% of the fit.
    const int small_degree = top_degree(config) + 1;
    const Fit fit = fit_coefficient(data.points, {order_ < 0 ? usual_order : order_,
                                                  config.star.aspect_ratio,
                                                  5 * small_degree / 4,
                                                  {fractions.begin() + 1, fractions.end() - 1}});
    report_fit(kind.law_name, fit, data,
               robust_share(map, shape, fractions, radii, analysis.min_degree), summary);

    DissipationLaw result = fit.coefficient;
    const int large_degree = large_degree_ < 0 ? analysis.min_degree : large_degree_;
    const EndValues ends = end_values(kind.carrier);
    result.large_scales = {1.0 * large_degree, ends.large_scales * result.value};
    result.small_scales = {1.0 * small_degree, ends.small_scales * result.value};
    part.degrees = {1, std::min(large_degree, shape.degrees - 1)};
    if (kind.carrier == Carrier::field) {
      result.large_scales.value = std::fmax(result.large_scales.value, part.median_value(false));
    }
    return result;
  }

  std::string run_;
  int order_ = -1;
  bool table_ = false;
  bool closure_ = false;
  int trials_ = -1;
  int large_degree_ = -1;
  std::vector<std::string> overrides_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> fit_command() { return std::make_unique<FitCommand>(); }

}  // namespace stiles
