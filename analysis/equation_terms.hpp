// How the analysis takes each term of the equations: as a gain in a budget, or as a named part of a
// residual. A new Term needs a case in equation_terms.cpp, and nothing else in this folder.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "analysis/harmonic_flow.hpp"
#include "analysis/terms.hpp"
#include "physics/equations.hpp"

namespace stiles {

/// A snapshot on one sphere.
struct SphereState {
  Truncation truncation;
  double radius = 0;
  HarmonicFlow flow = {};
  HarmonicVector current_cross_field = {};  ///< (∇ × B) × B; empty without a field
};

/// What one term does to the velocity, or to one scalar.
struct Gain {
  std::string name;  ///< in analysis.nc
  std::string meaning;
  WhichBudget budget;
  /// Adds the rate of change to that part of its second argument, which starts at zero.
  std::function<void(const SphereState&, HarmonicFlow&)> add_rate;
  /// False if it does no work at any point, and only moves energy between the degrees.
  bool works_locally = true;
};

/// What acts on the flow but is no term of a budget, and so is measured as dissipation.
struct Leftover {
  std::string name;
  std::string reach;  ///< the results that include it
};

struct EquationTerms {
  explicit EquationTerms(const Equations& equations);

  std::vector<Gain> gains;
  std::vector<Leftover> leftovers;
};

}  // namespace stiles
