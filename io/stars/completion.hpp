// What a model's file leaves out, derived from what it has.
#pragma once

#include <string>
#include <vector>

#include "io/stars/stellar_model.hpp"

namespace stiles {

/// What the configuration offers for a file that does not say; 0 for nothing.
struct ModelHints {
  double gravitational_constant = 0;
  double radius = 0;            ///< stated along with the table
  double inherited_radius = 0;  ///< the last resort
  double heat_capacity = 0;
};

/// Gives the model radii in cm, a surface radius and a gravity; c_p/δ in `heat_capacity`, unless it
/// has no thermodynamics; and N², unless it cannot tell. An N² that had to be estimated is zero in
/// convection zones. Returns a note on each assumption. Throws InputError.
std::vector<std::string> complete_model(StellarModel& model, const ModelHints& hints);

}  // namespace stiles
