#include "app/commands/closure_twin.hpp"

#include <fmt/format.h>

#include "analysis/closure_fit.hpp"
#include "core/error.hpp"
#include "io/config/dissipation_keys.hpp"
#include "io/config/twin_of.hpp"

namespace stiles {
namespace {

/// Rates do not smooth along the radius, so this share of the loss goes to plain diffusion.
constexpr double plain_share = 0.125;

double three_digits(double value) { return std::stod(fmt::format("{:.3g}", value)); }

std::vector<PartBudget> read_parts(const RunFolder& folder, const AnalysisResults& analysis,
                                   WhichBudget which) {
  const BudgetKind kind = analysis.kinds()[which];
  std::vector<double> capacity = analysis.radius;
  const Profile weight =
      kind.carrier == Carrier::scalar
          ? analysis.config.equations().scalars()[which - entropy_budget].capacity
          : [](double) { return 1.0; };
  for (double& r : capacity) r *= r * weight(r);
  std::vector<PartBudget> parts;
  for (const std::string& name : kind.parts()) {
    parts.push_back({read_band_means(folder.analysis_path(), name), analysis.shape(),
                     analysis.radius, capacity, analysis.config.solver == SolverKind::spectral});
  }
  return parts;
}

/// Without the two nodes beside a stable layer, whose budgets its stiff terms swamp.
Range measured_radii(const AnalysisResults& analysis) {
  const Range all = analysis.convecting();
  const int margin = std::min(2, all.size() / 4);
  return {all.begin + (all.begin > 0 ? margin : 0),
          all.end - (all.end < analysis.shape().radii ? margin : 0)};
}

/// Uniform in the convecting part. A stable layer is nearly at rest and dissipates little, so there
/// it falls threefold from node to node, for four of them.
DissipationLaw fading_law(double value, const AnalysisResults& analysis) {
  const Range zone = analysis.convecting();
  if (zone.size() == analysis.shape().radii) return {three_digits(value)};
  CoefficientTable table;
  for (int k = 0; k < analysis.shape().radii; ++k) {
    const int beyond = std::max(zone.begin - k, k + 1 - zone.end);
    if (beyond < 0 || beyond > 4) continue;
    table.radii.push_back(std::round(analysis.radius[k] / analysis.radius.back() * 1e6) / 1e6);
    table.values.push_back(three_digits(value / std::pow(3, beyond)));
  }
  return {.table = table};
}

double at_mid_depth(const DissipationLaw& law, const AnalysisResults& analysis) {
  return law(analysis.radius[analysis.mid_depth()] / analysis.radius.back(), 1);
}

/// A spectral run keeps its own. The resistivity is at least that of the mean field.
DissipationLaw plain_law(const BudgetKind& kind, const std::vector<PartBudget>& parts,
                         const AnalysisResults& analysis) {
  DissipationLaw own = kind.law;
  own.closure = {};
  if (analysis.config.solver == SolverKind::spectral) return own;
  const Range radii = measured_radii(analysis);
  double value = plain_share * uniform_coefficient(parts, eddy_bands, radii);
  if (!(value > 0) || !std::isfinite(value)) {
    throw InputError(fmt::format(
        "the {} is not above zero. Analyze a longer window in which convection has settled.",
        kind.law_name));
  }
  if (kind.carrier == Carrier::field) {
    value = std::fmax(value, uniform_coefficient(parts, mean_band, radii));
  }
  return at_mid_depth(own, analysis) >= value ? own : fading_law(value, analysis);
}

/// On the `plain` viscosity: the one that explains all the loss of the zonal flow.
double zonal_factor(const PartBudget& toroidal, const DissipationLaw& plain,
                    const AnalysisResults& analysis) {
  if (analysis.config.solver == SolverKind::spectral)
    return analysis.config.dissipation.viscosity.closure.zonal;
  const Range all{0, toroidal.shape.radii};
  const double factor = toroidal.sum(toroidal.means.terms.residual, mean_band, all) /
                        toroidal.sum(toroidal.loss_by(plain), mean_band, all);
  return std::isfinite(factor) ? three_digits(std::max(factor, 1.0)) : 1;
}

/// What the plain law leaves, if it acts on m = 0 with that `factor`.
SpectralMap loss_left(const PartBudget& part, const DissipationLaw& plain, double factor) {
  SpectralMap loss = part.loss_by(plain);
  for (std::size_t n = 0; n < loss.size(); ++n) {
    loss[n] = part.means.terms.residual[n] - (n < part.shape.at(1, 0, 0) ? factor : 1) * loss[n];
  }
  return loss;
}

/// The largest scales of m = 0 are the mean state. It is steady, so its residual holds all errors
/// of the scheme, and rates would only distort it.
void spare_mean_state(ClosureTable& table) {
  for (std::vector<double>* list : {&table.values, &table.toroidal}) {
    for (std::size_t n = 0; n < std::min(list->size(), table.place(1, 0, 0)); ++n) {
      if (5 * table.degrees[n % table.degrees.size()] < table.degrees.back()) (*list)[n] = 0;
    }
  }
}

void report_fallbacks(const std::string& part, const ClosureValues& found, int degrees,
                      Summary& summary) {
  std::string weak;
  int count = 0;
  for (int band = 0; band < order_bands; ++band) {
    count += found.fallbacks[band];
    if (2 * found.fallbacks[band] > degrees)
      weak += fmt::format("{}{}", weak.empty() ? "" : ", ", band);
  }
  summary.add(part + "/fallbacks", std::int64_t{count},
              fmt::format("of {} profiles take the mean rate of m ≠ 0", order_bands * degrees));
  if (weak.empty()) return;
  summary.warn(
      {fmt::format("too few snapshots for the {} budget in band {} of m/L: as a fallback, "
                   "most degrees take the mean rate of m ≠ 0",
                   part, weak)});
}

DissipationLaw closure_law(const BudgetKind& kind, const std::vector<PartBudget>& parts,
                           const AnalysisResults& analysis, Summary& summary) {
  DissipationLaw law = plain_law(kind, parts, analysis);
  summary.add(kind.law_name + "/plain", at_mid_depth(law, analysis),
              "cm²/s at mid-depth, beside the closure");
  const Range radii = measured_radii(analysis);
  ClosureTable table = closure_nodes(parts.front(), radii);
  for (std::size_t n = 0; n < parts.size(); ++n) {
    const bool is_zonal = kind.carrier == Carrier::flow && n == 1;
    if (is_zonal) {
      table.zonal = zonal_factor(parts[n], law, analysis);
      summary.add("viscosity/zonal", table.zonal, "times that for the zonal flow");
    }
    // The solver takes one rate for the poloidal field at all radii.
    const bool is_uniform = kind.carrier == Carrier::field && n == 0;
    ClosureTable nodes = table;
    if (is_uniform) nodes.radii.resize(1);
    const ClosureValues found = fit_closure(parts[n], loss_left(parts[n], law, table.zonal), nodes,
                                            radii, is_zonal ? 2 : 1);
    report_fallbacks(kind.parts()[n], found, static_cast<int>(table.degrees.size()), summary);
    for_each_row({{0, order_bands}, {0, static_cast<int>(table.radii.size())}}, [&](int band,
                                                                                    int row) {
      std::copy_n(&found.values[nodes.place(band, is_uniform ? 0 : row, 0)], table.degrees.size(),
                  std::back_inserter(n == 0 ? table.values : table.toroidal));
    });
  }
  if (analysis.config.solver == SolverKind::mpdata) spare_mean_state(table);
  ClosureTwin::scale(table, 1);
  law.closure = table;
  return law;
}

}  // namespace

std::vector<DissipationLaw*> laws_of(Config& config) {
  std::vector laws{&config.dissipation.viscosity, &config.dissipation.diffusivity};
  for (Tracer& tracer : config.tracers) laws.push_back(&tracer.diffusivity);
  laws.push_back(&config.dissipation.resistivity);
  return laws;
}

void borrow_entropy_law(Config& twin, WhichBudget which, const BudgetKind& kind, Summary& summary) {
  *laws_of(twin)[which] = twin.dissipation.diffusivity;
  summary.add(kind.law_name + "/values", "the entropy's");
  summary.warn({fmt::format("too few values of the {} are measured, so it takes the entropy's",
                            kind.law_name)});
}

void ClosureTwin::scale(ClosureTable& table, double factor) {
  for (std::vector<double>* list : {&table.values, &table.toroidal}) {
    for (double& value : *list) value = value < 1e-9 ? 0 : three_digits(factor * value);
  }
}

ClosureTwin measure_closure(const RunFolder& folder, const AnalysisResults& analysis,
                            Summary& summary) {
  if (analysis.shape().degrees < 4) throw InputError("a closure needs the degrees up to 3 or more");
  ClosureTwin twin{closure_twin_of(analysis.config, top_degree(analysis.config))};
  twin.config.dissipation.resistivity = {};  // An MPDATA run may have turned its own off.
  const std::vector<BudgetKind> kinds = analysis.kinds();
  for (WhichBudget which = 0; which < kinds.size(); ++which) {
    const std::vector<PartBudget> parts = read_parts(folder, analysis, which);
    try {
      *laws_of(twin.config)[which] = closure_law(kinds[which], parts, analysis, summary);
    } catch (const InputError&) {
      if (kinds[which].carrier != Carrier::scalar || which == entropy_budget) throw;
      borrow_entropy_law(twin.config, which, kinds[which], summary);
    }
    if (which != kinetic_budget) continue;
    const PartBudget& toroidal = parts.back();
    const Range all{0, toroidal.shape.radii};
    twin.zonal_decay =
        toroidal.sum(toroidal.loss_by(twin.config.dissipation.viscosity), mean_band, all) /
        (2 * toroidal.sum(toroidal.means.terms.spectrum, mean_band, all));
  }
  while (has_rough_table(twin.config)) twin.config.grid.radius += 8;
  return twin;
}

}  // namespace stiles
