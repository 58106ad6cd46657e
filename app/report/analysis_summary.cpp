#include "app/report/analysis_summary.hpp"

#include <fmt/format.h>

#include <cmath>

#include "app/report/comparison.hpp"

namespace stiles {
namespace {

// Smaller shares of a value are not worth a warning, however well they are measured.
constexpr double notable_bias = 0.05;
constexpr double notable_error = 0.01;

void add_medians(Summary& summary, const Coefficient& coefficient, const AnalysisResults& results) {
  const std::string key = coefficient.name;
  const std::string units = coefficient.is_ratio ? "" : "cm²/s ";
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
              robust_share(results.dissipation.*coefficient.map, results.shape(),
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

/// Of the residual for m ≠ 0, over the shell and all degrees but the top one.
double advection_share(const Terms& terms, WhichBudget equation, const Background& background,
                       const Mesh& mesh) {
  double dissipation = 0;
  double residual = 0;
  for (int k = 0; k < terms.shape.radii; ++k) {
    const double r = mesh.radius[k];
    const double weight =
        r * r * mesh.radius_weight[k] * (equation == &Terms::entropy ? background.density(r) : 1);
    for (int l = 0; l + 1 < terms.shape.degrees; ++l) {
      dissipation += weight * (terms.*equation).dissipation[terms.shape.at(1, k, l)];
      residual += weight * (terms.*equation).residual[terms.shape.at(1, k, l)];
    }
  }
  return dissipation / residual;
}

}  // namespace

Summary summarize_analysis(const AnalysisResults& results, const WindowMeans& means,
                           const Mesh& mesh) {
  Summary summary;
  summary.add_time("window_begin", results.window.begin);
  summary.add_time("window_end", results.window.end);
  summary.add("snapshots", std::ssize(means.times()));
  summary.add("max_degree", std::int64_t{results.shape().degrees - 1});
  summary.add("min_degree", std::int64_t{results.min_degree}, "for the medians and shares below");
  for (const char* key : {"kinetic_peak_degree", "entropy_peak_degree", "magnetic_peak_degree"}) {
    if (!results.headlines.contains(key)) continue;
    const double degree = results.headlines.at(key).value;
    summary.add(key,
                std::isnan(degree) ? Summary::Value(degree) : std::int64_t{std::lround(degree)});
  }
  for (const Coefficient& coefficient : effective_coefficients(results.dissipation.has_field())) {
    add_medians(summary, coefficient, results);
  }
  if (means.recorded()) {
    const Background& background = results.config.background;
    summary.add("momentum_dissipation_share",
                advection_share(means.whole(), &Terms::kinetic, background, mesh));
    summary.add("entropy_dissipation_share",
                advection_share(means.whole(), &Terms::entropy, background, mesh));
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
