// The twin whose closures are those that an analysis has measured.
#pragma once

#include "app/summary.hpp"
#include "io/run/analysis_file.hpp"
#include "io/run/run_folder.hpp"

namespace stiles {

/// In the order of WhichBudget. The resistivity is there even without a field.
std::vector<DissipationLaw*> laws_of(Config& config);
/// For a tracer whose own cannot be measured, as it is uniform or lies outside the convection.
void borrow_entropy_law(Config& twin, WhichBudget which, const BudgetKind& kind, Summary& summary);

struct ClosureTwin {
  Config config;
  double zonal_decay =
      0;  ///< the rate at which the plain viscosity alone would slow the zonal flow

  /// Keeps three digits, which is more than is known.
  static void scale(ClosureTable& table, double factor);
};

/// Throws InputError if the analysis has no bands, or no loss.
ClosureTwin measure_closure(const RunFolder& folder, const AnalysisResults& analysis,
                            Summary& summary);

}  // namespace stiles
