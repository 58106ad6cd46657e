// The buoyancy of a model's matter, from whichever derivatives of its equation of state it has.
#pragma once

#include "io/stars/completion.hpp"

namespace stiles {

/// Fills c_p/δ where the columns give it exactly, and δ, ∇_ad and Γ₁ where they follow.
void relate_thermodynamics(StellarModel& model);

/// For a model that still has no c_p/δ, but has `likely_n2`. It keeps none if only its temperature
/// gradient can tell.
void guess_buoyancy(StellarModel& model, const ModelHints& hints);

}  // namespace stiles
