#include "app/report/analysis_summary.hpp"

#include <fmt/format.h>

#include <cmath>

#include "analysis/budget.hpp"
#include "analysis/radial_inversion.hpp"
#include "app/report/comparison.hpp"

namespace stiles {
namespace {

// Smaller shares of a value are not worth a warning, however well they are measured.
constexpr double notable_bias = 0.05;
constexpr double notable_error = 0.01;
constexpr double notable_pressure_work = 0.1;

void add_medians(Summary& summary, const Coefficient& coefficient, const AnalysisResults& results) {
  const std::string& key = coefficient.name;
  const std::string units = coefficient.is_ratio() ? "" : "cm²/s ";
  const Estimate& headline = results.headlines.at(key);
  const Estimate& unselected = results.headlines.at(key + "_unselected");
  const double selected = results.headlines.at(key + "_selected").value;
  const double bias = selected / unselected.value - 1;
  const bool is_selected = headline.value == selected;
  const char* source = is_selected ? "(median of the robust degrees)"
                                   : "(median of all degrees, as too few are robust)";
  summary.add(key, headline.value,
              std::isnan(headline.value) ? "(nothing robust at mid-depth)" : units + source);
  summary.add(key + "_error", headline.error(), "(95%)");
  if (headline.drift() != 0) summary.add(key + "_drift", headline.drift(), "across the window");
  summary.add(key + "_unselected", unselected.value, units + "(median of all degrees)");
  summary.add(key + "_unselected_error", unselected.error(), "(95%)");
  summary.add(key + "_selection_bias", bias, "(median of the robust degrees over that, less 1)");
  summary.add(key + "_robust_share",
              robust_share(results.dissipation.at(key), results.shape(), results.radius,
                           results.convecting(), results.min_degree));
  if (headline.is_unsettled() && headline.error() > notable_error * headline.value) {
    summary.warn({unsettled_warning(key, headline)});
  }
  if (is_selected && std::abs(bias) > notable_bias &&
      std::abs(selected - unselected.value) > headline.error()) {
    summary.warn(
        {fmt::format("selecting the robust degrees moves {} from {:.3g} to {:.3g}, which "
                     "is more than its interval",
                     key, unselected.value, selected)});
  }
}

/// The sum of a map for m ≠ 0, over the shell and all degrees but the top one.
double over_shell(const SpectralMap& map, Carrier carrier, const AnalysisResults& results,
                  const Mesh& mesh) {
  const SpectralShape shape = results.shape();
  double sum = 0;
  for (int k = 0; k < shape.radii; ++k) {
    const double r = mesh.radius[k];
    const double weight = r * r * mesh.radius_weight[k] *
                          (carrier == Carrier::scalar ? results.config.background.density(r) : 1);
    for (int l = 0; l + 1 < shape.degrees; ++l) sum += weight * map[shape.at(1, k, l)];
  }
  return sum;
}

/// The part of a budget's residual that the run's own coefficient does not account for.
SpectralMap implicit_loss(const BudgetTerms& budget, const DissipationLaw& law,
                          const AnalysisResults& results) {
  const SpectralShape shape = results.shape();
  SpectralMap loss = budget.residual;
  std::vector<double> values(shape.radii);
  for (int l = 0; l < shape.degrees; ++l) {
    std::ranges::transform(results.radius, values.begin(),
                           [&, profile = law.at_degree(l)](double r) {
                             return profile(r / results.config.star.radius);
                           });
    const std::vector<double> slope = profile_slope(results.radius, values);
    for (int k = 0; k < shape.radii; ++k) {
      const std::size_t n = shape.at(1, k, l);
      loss[n] += values[k] * budget.unit_dissipation[n] + slope[k] * budget.unit_gradient[n];
    }
  }
  return loss;
}

void add_shares(Summary& summary, const AnalysisResults& results, const WindowMeans& means,
                const Mesh& mesh) {
  const Config& config = results.config;
  const std::vector<BudgetKind> kinds = results.kinds();
  for (WhichBudget which = 0; which < kinds.size(); ++which) {
    const BudgetKind& one = kinds[which];
    const BudgetTerms& whole = means.whole().budgets[which];
    const auto share = [&](const SpectralMap& part, const BudgetTerms& budget) {
      return over_shell(part, one.carrier, results, mesh) /
             over_shell(budget.residual, one.carrier, results, mesh);
    };
    if (means.recorded() && !whole.dissipation.empty()) {
      summary.add(one.carried + "_dissipation_share", share(whole.dissipation, whole));
    }
    if (!config.explicit_dissipation) continue;
    Estimate implicit{share(implicit_loss(whole, one.law, results), whole)};
    for (const Terms& batch : means.batches()) {
      const BudgetTerms& budget = batch.budgets[which];
      implicit.batches.push_back(share(implicit_loss(budget, one.law, results), budget));
    }
    summary.add(one.carried + "_implicit_share", implicit.value, "of all dissipation for m ≠ 0");
    summary.add(one.carried + "_implicit_share_error", implicit.error(), "(95%)");
  }
}

/// Over the whole shell the pressure does no work, and moves none between m = 0 and the rest.
void add_pressure_work(Summary& summary, const AnalysisResults& results, const Terms& whole,
                       const Mesh& mesh) {
  const double share = over_shell(whole.gains.at(pressure_work), Carrier::flow, results, mesh) /
                       std::abs(over_shell(whole.kinetic().residual, Carrier::flow, results, mesh));
  summary.add("pressure_work_share", share, "of the kinetic residual for m ≠ 0; it should vanish");
  if (!(std::abs(share) > notable_pressure_work)) return;
  const bool has_cure = results.config.solver == SolverKind::mpdata && !results.made_solenoidal;
  summary.warn(
      {fmt::format("the pressure seems to do work, {:+.0f}% of the kinetic residual, which counts "
                   "towards nu_eff; {}",
                   100 * share,
                   has_cure ? "--unprojected leaves in the divergence that causes it"
                            : "the radii may be too few")});
}

}  // namespace

std::vector<Leftover> leftovers_of(const Config& config, bool accelerated) {
  std::vector<Leftover> all = EquationTerms(config.equations()).leftovers;
  const bool mpdata = config.solver == SolverKind::mpdata;
  if (mpdata && config.background.has_stable_layer()) {
    all.push_back({"checkerboard_support", "nu_eff for m = 0 in the stable layer"});
  }
  if (config.numerics.conserve_angular_momentum) {
    all.push_back({"angular_momentum_keeper", "nu_eff at degree 1"});
  }
  if (mpdata && config.numerics.impose_walls) {
    all.push_back({"wall_mixing", "the coefficients on and beside the walls"});
  }
  if (accelerated) all.push_back({"acceleration", "kappa_eff at degree 0"});
  return all;
}

Summary summarize_analysis(const AnalysisResults& results, const WindowMeans& means,
                           const Mesh& mesh) {
  Summary summary;
  summary.add_time("window_begin", results.window.begin);
  summary.add_time("window_end", results.window.end);
  summary.add("snapshots", std::ssize(means.times()));
  summary.add("max_degree", std::int64_t{results.shape().degrees - 1});
  summary.add("min_degree", std::int64_t{results.min_degree}, "for the medians and shares below");
  for (const BudgetKind& kind : results.kinds()) {
    const std::string key = kind.energy + "_peak_degree";
    const double degree = results.headlines.at(key).value;
    summary.add(key,
                std::isnan(degree) ? Summary::Value(degree) : std::int64_t{std::lround(degree)});
  }
  for (const Coefficient& coefficient : effective_coefficients(results.kinds())) {
    add_medians(summary, coefficient, results);
  }
  add_shares(summary, results, means, mesh);
  add_pressure_work(summary, results, means.whole(), mesh);
  summary.add("left_in_residuals", names_of(results.leftovers));
  for (const auto& [name, reach] : results.leftovers) {
    summary.warn({fmt::format("{} is no term of the budgets, so its effect counts towards {}", name,
                              reach)});
  }
  if (std::ssize(means.times()) <= most_batches) {
    summary.warn(
        {fmt::format("{} snapshots cannot show the flow's memory, so the intervals are "
                     "rough; they need {} or more",
                     means.times().size(), most_batches + 1)});
  }
  return summary;
}

}  // namespace stiles
