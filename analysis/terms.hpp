// The spectra and the terms of their budgets, on (set, radius, degree). Set 0 is m = 0, and set 1
// is m ≠ 0. Section 4.1 and the appendix of Strugarek et al. 2016 define them.
#pragma once

#include <array>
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

/// One budget: that of the kinetic energy, or that of S²/2.
struct BudgetTerms {
  SpectralMap spectrum;
  SpectralMap advection;
  SpectralMap unit_dissipation;  ///< for ν or κ of 1 cm²/s
  SpectralMap trend;             ///< the spectrum's change over a stretch of time, per second
  SpectralMap residual;          ///< the right-hand side less dE/dt: positive for a loss
  // From recorded tendencies. The last two sum to the residual.
  SpectralMap tendency;
  SpectralMap dissipation;  ///< the exact advection less that of the scheme
  SpectralMap truncation;   ///< the same for all other terms
};

struct Terms {
  explicit Terms(SpectralShape size) : shape(size) {
    for (SpectralMap* map : all(*this)) map->resize(shape.size());
  }

  /// Pointers to every map of `terms`.
  template <class Self>
  static auto all(Self& terms) -> std::vector<decltype(&terms.cooling)> {
    std::vector maps{&terms.pressure_work, &terms.buoyancy_work, &terms.coriolis_transfer,
                     &terms.ambient_advection, &terms.cooling};
    for (auto* one : {&terms.kinetic, &terms.entropy}) {
      maps.insert(maps.end(),
                  {&one->spectrum, &one->advection, &one->unit_dissipation, &one->trend,
                   &one->residual, &one->tendency, &one->dissipation, &one->truncation});
    }
    return maps;
  }

  SpectralShape shape;
  BudgetTerms kinetic;
  BudgetTerms entropy;
  SpectralMap pressure_work;
  SpectralMap buoyancy_work;
  SpectralMap coriolis_transfer;
  SpectralMap ambient_advection;
  SpectralMap cooling;
};

using WhichBudget = BudgetTerms Terms::*;
inline constexpr std::array<WhichBudget, 2> both_budgets{&Terms::kinetic, &Terms::entropy};

}  // namespace stiles
