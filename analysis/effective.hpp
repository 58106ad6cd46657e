// The viscosity, diffusivity and resistivity that would close the budgets (Strugarek et al. 2016,
// section 4.2).
#pragma once

#include <map>
#include <string>

#include "analysis/budget_kind.hpp"
#include "analysis/statistics.hpp"
#include "analysis/window_means.hpp"

namespace stiles {

struct EffectiveMap {
  SpectralMap value;
  SpectralMap robust;           ///< 1 or 0
  SpectralMap measurable = {};  ///< 1 or 0: whether it could be robust, were it steady enough
  SpectralMap deviation = {};   ///< in time; a Prandtl number has none
  std::vector<SpectralMap> batches = {};  ///< to first order in a batch's departure from the mean
  /// The paper's estimate, which takes the coefficient to be uniform around each radius.
  SpectralMap uniform = {};
  SpectralMap error = {};  ///< half the 95% interval; only in a map that was read from its file
};

/// By the names of effective_coefficients.
using Dissipation = std::map<std::string, EffectiveMap>;

struct Coefficient {
  std::string name;
  std::string meaning;
  WhichBudget budget;
  std::string divisor = {};  ///< of nu_eff, if it is a ratio; the others are in cm²/s

  bool is_ratio() const { return !divisor.empty(); }
};

/// That of each budget, and the two Prandtl numbers after their divisors.
std::vector<Coefficient> effective_coefficients(const std::vector<BudgetKind>& kinds);

/// A value is robust if it exceeds its standard deviation in time, and is not of the top degree,
/// whose Coriolis term lacks the exchange with the degree above.
Dissipation effective_dissipation(const WindowMeans& means, const std::vector<double>& radius,
                                  const std::vector<BudgetKind>& kinds);

/// The paper's 20, or a third of the degrees of a grid that hardly reaches it.
int usual_min_degree(int max_degree);
/// The lower of two that are equally near.
int nearest_radius(const std::vector<double>& radius, double wanted);
/// The radii of the convecting part.
Range convecting_radii(const std::vector<double>& radius, Zone zone);
/// The spacing at each radius, in units of its mean: how much a node counts on stretched radii.
std::vector<double> relative_spacings(std::span<const double> radius);

using Headlines = std::map<std::string, Estimate>;

/// How far selecting the robust values may move a median, before all values are taken instead.
inline constexpr double tolerated_bias = 0.25;

/// For m ≠ 0 at the radius k: the peaks of the spectra, and the medians of the coefficients.
/// NAME_selected is that of the robust degrees, and NAME_unselected that of all measurable ones.
/// NAME is the first, unless that is missing or too biased while the second is clearly above zero.
Headlines headlines_of(const WindowMeans& means, const Dissipation& dissipation,
                       const std::vector<BudgetKind>& kinds, int k, int min_degree);
/// Of the values for m ≠ 0 from `min_degree` up, with each radius weighed by its spacing.
double robust_share(const EffectiveMap& map, SpectralShape shape, std::span<const double> radius,
                    Range radii, int min_degree);

}  // namespace stiles
