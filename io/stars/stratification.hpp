// Where a model convects, and how stable it is elsewhere.
#pragma once

#include "io/stars/completion.hpp"

namespace stiles {

/// Fills `likely_n2`, and N² as complete_model says. `has_gamma_1` tells a column of Γ₁ from one
/// that was derived.
void find_stratification(StellarModel& model, const ModelHints& hints, bool has_gamma_1);

}  // namespace stiles
