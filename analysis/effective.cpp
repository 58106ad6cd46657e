#include "analysis/effective.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/radial_inversion.hpp"

namespace stiles {
namespace {

/// Energy below this share of the greatest is round-off, whose ratios mean nothing.
constexpr double round_off_energy = 1e-22;

/// Fills the values and batches at some `places` along the radius, which belong to one degree.
void invert_profile(const WindowMeans& means, WhichBudget equation, std::span<const double> radius,
                    const std::vector<std::size_t>& places, EffectiveMap& map) {
  const auto along = [&](const SpectralMap& values, double factor = 1) {
    std::vector<double> some(places.size());
    std::ranges::transform(places, some.begin(), [&](std::size_t n) { return factor * values[n]; });
    return some;
  };
  const BudgetTerms& whole = means.whole().budgets[equation];
  const auto invert = [&](const std::vector<std::vector<double>>& gains) {
    return invert_along_radius(radius, along(whole.unit_dissipation), along(whole.unit_gradient),
                               gains);
  };
  const std::vector<double> value = invert({along(whole.residual, -1)}).front();
  const std::vector<double> slope = profile_slope(radius, value);
  // A batch departs from the mean by the coefficient that would explain what the mean's does not.
  std::vector<std::vector<double>> unexplained;
  for (const Terms& batch : means.batches()) {
    std::vector<double>& gain = unexplained.emplace_back(places.size());
    for (std::size_t k = 0; k < places.size(); ++k) {
      const auto balance = [&, n = places[k]](const BudgetTerms& terms) {
        return terms.residual[n] + value[k] * terms.unit_dissipation[n] +
               slope[k] * terms.unit_gradient[n];
      };
      gain[k] = balance(whole) - balance(batch.budgets[equation]);
    }
  }
  const std::vector<std::vector<double>> departures = invert(unexplained);
  for (std::size_t k = 0; k < places.size(); ++k) {
    map.value[places[k]] = value[k];
    for (std::size_t b = 0; b < departures.size(); ++b) {
      map.batches[b][places[k]] = value[k] + departures[b][k];
    }
  }
}

EffectiveMap coefficient_of(const WindowMeans& means, WhichBudget equation,
                            const std::vector<double>& radius) {
  const BudgetTerms& whole = means.whole().budgets[equation];
  const SpectralShape shape = means.whole().shape;
  const double noise = round_off_energy * std::ranges::max(whole.spectrum);
  const SpectralMap zeros(shape.size()), unknown(shape.size(), no_value);
  EffectiveMap map{unknown, zeros, zeros, zeros, std::vector(means.batches().size(), unknown),
                   unknown};
  for (int line = 0; line < 2 * shape.degrees; ++line) {
    std::vector<double> radii;
    std::vector<std::size_t> places;
    for (int k = 0; k < shape.radii; ++k) {
      const std::size_t n = shape.at(line % 2, k, line / 2);
      if (!(whole.spectrum[n] > noise) || whole.unit_dissipation[n] == 0) continue;
      map.uniform[n] = -whole.residual[n] / whole.unit_dissipation[n];
      radii.push_back(radius[k]), places.push_back(n);
    }
    if (!places.empty()) invert_profile(means, equation, radii, places, map);
  }
  for (std::size_t n = 0; n < shape.size(); ++n) {
    const bool top = (n + 1) % shape.degrees == 0;
    map.deviation[n] = means.deviation(equation, n);
    map.measurable[n] = !top && std::isfinite(map.value[n]) ? 1 : 0;
    map.robust[n] = map.deviation[n] < map.value[n] ? map.measurable[n] : 0;
  }
  return map;
}

EffectiveMap ratio_of(const EffectiveMap& nu, const EffectiveMap& kappa) {
  EffectiveMap map{nu.value, nu.robust, nu.measurable, {}, nu.batches};
  for (std::size_t n = 0; n < map.value.size(); ++n) {
    map.value[n] /= kappa.value[n];
    map.robust[n] *= kappa.robust[n];
    map.measurable[n] *= kappa.value[n] != 0 ? kappa.measurable[n] : 0;
    for (std::size_t b = 0; b < map.batches.size(); ++b) {
      map.batches[b][n] =
          map.value[n] + (nu.batches[b][n] - map.value[n] * kappa.batches[b][n]) / kappa.value[n];
    }
  }
  return map;
}

Estimate peak_degree(const WindowMeans& means, WhichBudget equation, int k) {
  const auto peak = [&](const Terms& terms) {
    const double* row = &terms.budgets[equation].spectrum[terms.shape.at(1, k, 0)];
    const double* most = std::max_element(row, row + terms.shape.degrees);
    return *most > 0 ? static_cast<double>(most - row) : no_value;
  };
  Estimate estimate{peak(means.whole())};
  for (const Terms& batch : means.batches()) estimate.batches.push_back(peak(batch));
  return estimate;
}

Estimate median_where(const EffectiveMap& map, const SpectralMap& mask, SpectralShape shape, int k,
                      int min_degree) {
  const auto of = [&](const SpectralMap& values) {
    std::vector<double> chosen;
    for (std::size_t n = shape.at(1, k, min_degree); n < shape.at(1, k + 1, 0); ++n) {
      if (mask[n] != 0) chosen.push_back(values[n]);
    }
    return median(chosen);
  };
  Estimate estimate{of(map.value)};
  for (const SpectralMap& batch : map.batches) estimate.batches.push_back(of(batch));
  return estimate;
}

}  // namespace

std::vector<Coefficient> effective_coefficients(const std::vector<BudgetKind>& kinds) {
  std::vector<Coefficient> all;
  for (WhichBudget which = 0; which < kinds.size(); ++which) {
    const std::string& name = kinds[which].coefficient;
    all.push_back({name, "effective " + kinds[which].law_name, which});
    if (which == entropy_budget) {
      all.push_back({"prandtl_eff", "effective Prandtl number", which, name});
    } else if (kinds[which].carrier == Carrier::field) {
      all.push_back({"magnetic_prandtl_eff", "effective magnetic Prandtl number", which, name});
    }
  }
  return all;
}

Dissipation effective_dissipation(const WindowMeans& means, const std::vector<double>& radius,
                                  const std::vector<BudgetKind>& kinds) {
  Dissipation all;
  for (const Coefficient& one : effective_coefficients(kinds)) {
    all[one.name] = one.is_ratio() ? ratio_of(all.at("nu_eff"), all.at(one.divisor))
                                   : coefficient_of(means, one.budget, radius);
  }
  return all;
}

int usual_min_degree(int max_degree) { return max_degree > 21 ? 20 : (max_degree + 1) / 3; }

int nearest_radius(const std::vector<double>& radius, double wanted) {
  const auto distance = [&](double r) { return std::abs(r - wanted * (1 - 1e-12)); };
  return static_cast<int>(std::ranges::min_element(radius, {}, distance) - radius.begin());
}

Range convecting_radii(const std::vector<double>& radius, Zone zone) {
  const auto first = std::ranges::lower_bound(radius, zone.base * (1 - 1e-12));
  const auto end = std::ranges::upper_bound(radius, zone.top * (1 + 1e-12));
  return {static_cast<int>(first - radius.begin()), static_cast<int>(end - radius.begin())};
}

std::vector<double> relative_spacings(std::span<const double> radius) {
  const int count = static_cast<int>(radius.size());
  const double mean = (radius.back() - radius.front()) / (count - 1);
  std::vector<double> spacings;
  for (int k = 0; k < count; ++k) {
    const Range near = Range{k - 1, k + 2}.within({0, count});
    spacings.push_back((radius[near.end - 1] - radius[near.begin]) / (near.size() - 1) / mean);
  }
  return spacings;
}

Headlines headlines_of(const WindowMeans& means, const Dissipation& dissipation,
                       const std::vector<BudgetKind>& kinds, int k, int min_degree) {
  const SpectralShape shape = means.whole().shape;
  Headlines all;
  for (WhichBudget which = 0; which < kinds.size(); ++which) {
    all[kinds[which].energy + "_peak_degree"] = peak_degree(means, which, k);
  }
  for (const auto& [name, map] : dissipation) {
    const Estimate selected = median_where(map, map.robust, shape, k, min_degree);
    const Estimate unselected = median_where(map, map.measurable, shape, k, min_degree);
    const bool fair = std::abs(selected.value / unselected.value - 1) <= tolerated_bias;
    all[name] = !fair && unselected.value > unselected.error() ? unselected : selected;
    all[name + "_selected"] = selected;
    all[name + "_unselected"] = unselected;
  }
  return all;
}

double robust_share(const EffectiveMap& map, SpectralShape shape, std::span<const double> radius,
                    Range radii, int min_degree) {
  const std::vector<double> weights = relative_spacings(radius);
  double robust = 0;
  double all = 0;
  for (int k = radii.begin; k < radii.end; ++k) {
    for (int l = min_degree; l + 1 < shape.degrees; ++l) {
      robust += weights[k] * map.robust[shape.at(1, k, l)];
      all += weights[k];
    }
  }
  return robust / all;
}

}  // namespace stiles
