#include "analysis/effective.hpp"

#include <cmath>

namespace stiles {
namespace {

/// Energy below this share of the greatest is round-off, whose ratios mean nothing.
constexpr double round_off_energy = 1e-22;

EffectiveMap coefficient_of(const WindowMeans& means, WhichBudget equation) {
  const BudgetTerms& whole = means.whole().*equation;
  const SpectralShape shape = means.whole().shape;
  const double noise = round_off_energy * std::ranges::max(whole.spectrum);
  const SpectralMap blank(shape.size());
  EffectiveMap map{blank, blank, blank, std::vector(means.batches().size(), blank)};
  for (std::size_t n = 0; n < shape.size(); ++n) {
    const double unit = whole.unit_dissipation[n];
    const double value = unit == 0 ? no_value : -whole.residual[n] / unit;
    map.value[n] = value;
    map.deviation[n] = means.deviation(equation, n);
    const bool top = (n + 1) % shape.degrees == 0;
    map.robust[n] = map.deviation[n] < value && whole.spectrum[n] > noise && !top ? 1 : 0;
    for (std::size_t b = 0; b < map.batches.size(); ++b) {
      const BudgetTerms& batch = means.batches()[b].*equation;
      map.batches[b][n] = value - (batch.residual[n] + value * batch.unit_dissipation[n]) / unit;
    }
  }
  return map;
}

EffectiveMap ratio_of(const EffectiveMap& nu, const EffectiveMap& kappa) {
  EffectiveMap map{nu.value, nu.robust, {}, nu.batches};
  for (std::size_t n = 0; n < map.value.size(); ++n) {
    map.value[n] /= kappa.value[n];
    map.robust[n] *= kappa.robust[n];
    for (std::size_t b = 0; b < map.batches.size(); ++b) {
      map.batches[b][n] =
          map.value[n] + (nu.batches[b][n] - map.value[n] * kappa.batches[b][n]) / kappa.value[n];
    }
  }
  return map;
}

Estimate peak_degree(const WindowMeans& means, WhichBudget equation, int k) {
  const auto peak = [&](const Terms& terms) {
    const double* row = &(terms.*equation).spectrum[terms.shape.at(1, k, 0)];
    const double* most = std::max_element(row, row + terms.shape.degrees);
    return *most > 0 ? static_cast<double>(most - row) : no_value;
  };
  Estimate estimate{peak(means.whole())};
  for (const Terms& batch : means.batches()) estimate.batches.push_back(peak(batch));
  return estimate;
}

Estimate robust_median(const EffectiveMap& map, SpectralShape shape, int k, int min_degree) {
  const auto of = [&](const SpectralMap& values) {
    std::vector<double> robust;
    for (std::size_t n = shape.at(1, k, min_degree); n < shape.at(1, k + 1, 0); ++n) {
      if (map.robust[n] != 0) robust.push_back(values[n]);
    }
    return median(robust);
  };
  Estimate estimate{of(map.value)};
  for (const SpectralMap& batch : map.batches) estimate.batches.push_back(of(batch));
  return estimate;
}

}  // namespace

Dissipation effective_dissipation(const WindowMeans& means) {
  Dissipation result{
      coefficient_of(means, &Terms::kinetic), coefficient_of(means, &Terms::entropy), {}};
  result.prandtl = ratio_of(result.nu, result.kappa);
  return result;
}

int usual_min_degree(int max_degree) { return max_degree > 21 ? 20 : (max_degree + 1) / 3; }

int nearest_radius(const std::vector<double>& radius, double wanted) {
  const auto distance = [&](double r) { return std::abs(r - wanted * (1 - 1e-12)); };
  return static_cast<int>(std::ranges::min_element(radius, {}, distance) - radius.begin());
}

int mid_depth_index(const std::vector<double>& radius) {
  return nearest_radius(radius, (radius.front() + radius.back()) / 2);
}

Headlines headlines_of(const WindowMeans& means, const Dissipation& dissipation, int k,
                       int min_degree) {
  const SpectralShape shape = means.whole().shape;
  return {{"kinetic_peak_degree", peak_degree(means, &Terms::kinetic, k)},
          {"entropy_peak_degree", peak_degree(means, &Terms::entropy, k)},
          {"nu_eff", robust_median(dissipation.nu, shape, k, min_degree)},
          {"kappa_eff", robust_median(dissipation.kappa, shape, k, min_degree)},
          {"prandtl_eff", robust_median(dissipation.prandtl, shape, k, min_degree)}};
}

double robust_share(const EffectiveMap& map, SpectralShape shape, int min_degree) {
  double robust = 0;
  for (int k = 0; k < shape.radii; ++k) {
    for (int l = min_degree; l < shape.degrees; ++l) robust += map.robust[shape.at(1, k, l)];
  }
  return robust / (shape.radii * (shape.degrees - 1.0 - min_degree));
}

}  // namespace stiles
