// The spectra and the terms of their budgets, on (set, radius, degree). Set 0 is m = 0, and set 1
// is m ≠ 0. Section 4.1 and the appendix of Strugarek et al. 2016 define them.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "physics/closure_table.hpp"

namespace stiles {

struct SpectralShape {
  int radii = 0;
  int degrees = 0;

  std::size_t size() const { return at(2, 0, 0); }
  std::size_t size_by_bands() const { return at(order_bands, 0, 0); }
  /// A band of orders may stand for the set.
  std::size_t at(int set, int k, int degree) const {
    return (std::size_t{1} * set * radii + k) * degrees + degree;
  }
};

using SpectralMap = std::vector<double>;

inline int set_of(int order) { return order == 0 ? 0 : 1; }

/// A budget on (set, radius, latitude), as means over longitude; see
/// LatitudeProducts. Its members mean what those of BudgetTerms do.
struct LocalTerms {
  SpectralMap energy, unit_dissipation, residual;
};

/// The budget of a scalar, or of one part of a vector, on (band of orders, radius, degree). Its
/// members mean what those of BudgetTerms do.
struct BandTerms {
  SpectralMap spectrum, unit_dissipation, unit_gradient, residual;
  SpectralMap unit_closure;  ///< the gain for a closure whose value is 1

  static constexpr std::array<SpectralMap BandTerms::*, 5> maps() {
    return {&BandTerms::spectrum, &BandTerms::unit_dissipation, &BandTerms::unit_gradient,
            &BandTerms::residual, &BandTerms::unit_closure};
  }
};

/// Over a window.
struct BandMeans {
  BandTerms terms;
  SpectralMap residual_error;  ///< half its 95% interval
};

/// A product of two vectors, as that of their poloidal and that of their toroidal parts.
using ByPart = std::array<double, 2>;

/// One budget: that of the kinetic energy, of half a scalar's square, or of the magnetic energy.
struct BudgetTerms {
  SpectralMap spectrum;
  SpectralMap advection;         ///< for the magnetic field, its induction
  SpectralMap unit_dissipation;  ///< for ν, κ or η of 1 cm²/s
  SpectralMap unit_gradient;     ///< for their radial derivative of 1 cm/s
  SpectralMap trend;             ///< the spectrum's change over a stretch of time, per second
  SpectralMap residual;          ///< the right-hand side less dE/dt: positive for a loss
  // From recorded tendencies, and empty for a tracer or the magnetic field, which have none. The
  // last two sum to the residual.
  SpectralMap tendency;
  SpectralMap dissipation;  ///< the exact advection less that of the scheme
  SpectralMap truncation;   ///< the same for all other terms
  LocalTerms local;
  std::vector<BandTerms> bands;  ///< by VectorPart; a scalar has one

  void add_to_bands(SpectralMap BandTerms::* map, std::size_t place, double factor, ByPart parts) {
    for (std::size_t n = 0; n < bands.size(); ++n) (bands[n].*map)[place] += factor * parts[n];
  }
};

/// The budgets stand in this order: the flow's, each scalar's, and then a magnetic field's.
using WhichBudget = std::size_t;
inline constexpr WhichBudget kinetic_budget = 0;
constexpr WhichBudget scalar_budget(std::size_t scalar) { return 1 + scalar; }
inline constexpr WhichBudget entropy_budget = scalar_budget(0);

struct Terms {
  explicit Terms(SpectralShape size, std::size_t budget_count = 2)
      : shape(size), budgets(budget_count) {
    for (SpectralMap* map : all(*this)) map->resize(shape.size());
  }

  /// Pointers to every map of `terms` that is in use.
  template <class Self>
  static auto all(Self& terms) -> std::vector<decltype(&terms.budgets[0].spectrum)> {
    std::vector<decltype(&terms.budgets[0].spectrum)> maps;
    maps.reserve(terms.gains.size());
    for (auto& named : terms.gains) maps.push_back(&named.second);
    for (WhichBudget which = 0; which < terms.budgets.size(); ++which) {
      auto& one = terms.budgets[which];
      maps.insert(maps.end(), {&one.spectrum, &one.advection, &one.unit_dissipation, &one.trend,
                               &one.residual, &one.unit_gradient, &one.local.energy,
                               &one.local.unit_dissipation, &one.local.residual});
      for (auto& part : one.bands) {
        for (const auto map : BandTerms::maps()) maps.push_back(&(part.*map));
      }
      if (which > entropy_budget) continue;
      maps.insert(maps.end(), {&one.tendency, &one.dissipation, &one.truncation});
    }
    return maps;
  }

  BudgetTerms& kinetic() { return budgets[kinetic_budget]; }
  const BudgetTerms& kinetic() const { return budgets[kinetic_budget]; }
  const BudgetTerms& entropy() const { return budgets[entropy_budget]; }
  /// Only if there is a field.
  BudgetTerms& magnetic() { return budgets.back(); }
  const BudgetTerms& magnetic() const { return budgets.back(); }

  SpectralShape shape;
  std::vector<BudgetTerms> budgets;
  /// By the pressure and by each term of the equations, under their names in analysis.nc.
  std::map<std::string, SpectralMap> gains;
};

}  // namespace stiles
