// An MPDATA run's errors are not all dissipation, so a twin with its measured losses misses it by
// some tens of percent. Short runs of the twin, within the analysed window, set three factors that
// make up for that.
#pragma once

#include "app/commands/closure_twin.hpp"

namespace stiles {

/// Scales the closures of the flow and of the scalars, and the zonal viscosity, after each of
/// so many `trials`. It runs them on this process's threads.
void adjust_by_trials(ClosureTwin& twin, const RunFolder& folder, const AnalysisResults& analysis,
                      int trials, Summary& summary);

}  // namespace stiles
