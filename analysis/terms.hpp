// The spectra and the terms of their budgets, on (set, radius, degree). Set 0 is m = 0, and set 1
// is m ≠ 0. Section 4.1 and the appendix of Strugarek et al. 2016 define them.
#pragma once

#include <cstddef>
#include <vector>

namespace stiles {

struct SpectralShape {
  int radii = 0;
  int degrees = 0;

  std::size_t size() const { return at(2, 0, 0); }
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

/// One budget: that of the kinetic energy, of S²/2 or of the magnetic energy.
struct BudgetTerms {
  SpectralMap spectrum;
  SpectralMap advection;         ///< for the magnetic field, its induction
  SpectralMap unit_dissipation;  ///< for ν, κ or η of 1 cm²/s
  SpectralMap unit_gradient;     ///< for their radial derivative of 1 cm/s
  SpectralMap trend;             ///< the spectrum's change over a stretch of time, per second
  SpectralMap residual;          ///< the right-hand side less dE/dt: positive for a loss
  // From recorded tendencies, of which the magnetic field has none. The last two sum to the
  // residual.
  SpectralMap tendency;
  SpectralMap dissipation;  ///< the exact advection less that of the scheme
  SpectralMap truncation;   ///< the same for all other terms
  LocalTerms local;
};

struct Terms {
  /// Without a field, the magnetic maps stay empty.
  explicit Terms(SpectralShape size, bool field = false) : shape(size), has_field(field) {
    for (SpectralMap* map : all(*this)) map->resize(shape.size());
  }

  /// Pointers to every map of `terms` that is in use.
  template <class Self>
  static auto all(Self& terms) -> std::vector<decltype(&terms.cooling)> {
    std::vector maps{&terms.pressure_work, &terms.buoyancy_work, &terms.coriolis_transfer,
                     &terms.ambient_advection, &terms.cooling};
    if (terms.has_field) maps.push_back(&terms.lorentz_work);
    for (const auto equation : terms.budgets()) {
      auto& one = terms.*equation;
      maps.insert(maps.end(), {&one.spectrum, &one.advection, &one.unit_dissipation, &one.trend,
                               &one.residual, &one.unit_gradient, &one.local.energy,
                               &one.local.unit_dissipation, &one.local.residual});
      if (equation == &Terms::magnetic) continue;
      maps.insert(maps.end(), {&one.tendency, &one.dissipation, &one.truncation});
    }
    return maps;
  }

  std::vector<BudgetTerms Terms::*> budgets() const {
    if (has_field) return {&Terms::kinetic, &Terms::entropy, &Terms::magnetic};
    return {&Terms::kinetic, &Terms::entropy};
  }

  SpectralShape shape;
  bool has_field;
  BudgetTerms kinetic;
  BudgetTerms entropy;
  BudgetTerms magnetic;
  SpectralMap pressure_work;
  SpectralMap buoyancy_work;
  SpectralMap coriolis_transfer;
  SpectralMap lorentz_work;
  SpectralMap ambient_advection;
  SpectralMap cooling;
};

using WhichBudget = BudgetTerms Terms::*;

}  // namespace stiles
