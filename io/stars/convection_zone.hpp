#pragma once

#include "io/stars/stellar_model.hpp"
#include "physics/model.hpp"

namespace stiles {

/// The base of the convection zone that holds the top of the table's shell, as a fraction of the
/// radius; 0 if the model does not show it. The model must be complete. Throws InputError if the
/// shell lies outside the model, has no convection at its top, or needs a `bottom`.
double find_convection_base(const StellarModel& model, const StarTable& table);

}  // namespace stiles
