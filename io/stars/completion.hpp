// What a model's file leaves out, derived from what it has.
#pragma once

#include "io/stars/stellar_model.hpp"

namespace stiles {

/// What the configuration offers for a file that does not say, 0 for nothing, and what it asks.
struct ModelHints {
  double gravitational_constant = 0;
  double radius = 0;            ///< stated along with the table
  double inherited_radius = 0;  ///< the last resort
  double heat_capacity = 0;
  double luminosity = 0;
  bool needs_zones = false;       ///< even if no column shows them
  bool has_own_layer = false;     ///< which then takes the place of an estimated one
  bool needs_luminosity = false;  ///< and so the zones too
};

/// Gives the model radii in cm, a surface radius, a gravity and `likely_n2`. It gets c_p/δ, unless
/// that must come from an adiabat; N², if a column shows it or it is needed; and both luminosities,
/// if they are needed. An N² that had to be estimated is zero in convection zones. Each assumption
/// goes into its notes. Throws InputError.
void complete_model(StellarModel& model, const ModelHints& hints);

}  // namespace stiles
