// The budgets that a run has, and the names under which files and summaries know their parts.
#pragma once

#include <string>
#include <vector>

#include "analysis/terms.hpp"
#include "physics/equations.hpp"

namespace stiles {

enum class Carrier { flow, scalar, field };

struct BudgetKind {
  Carrier carrier;
  std::string energy;       ///< such as "kinetic"
  std::string carried;      ///< such as "momentum"
  std::string unit_term;    ///< such as "unit_viscous"
  std::string coefficient;  ///< such as "nu_eff"
  std::string law_name;     ///< such as "viscosity"
  std::string units;        ///< of the energy
  DissipationLaw law;       ///< the run's own, which may be zero

  /// Of each of BudgetTerms::bands.
  std::vector<std::string> parts() const {
    if (carrier == Carrier::scalar) return {energy};
    return {"poloidal_" + energy, "toroidal_" + energy};
  }
};

/// In the order of WhichBudget.
std::vector<BudgetKind> budget_kinds(const Equations& equations);

}  // namespace stiles
