// The luminosity of a model, and the part of it that radiation leaves to convection.
#pragma once

#include "io/stars/stellar_model.hpp"

namespace stiles {

/// Fills both columns of a model that is otherwise complete. `otherwise` stands in for a total
/// that the file does not tell; 0 for none. Throws InputError.
void find_luminosities(StellarModel& model, double otherwise);

}  // namespace stiles
