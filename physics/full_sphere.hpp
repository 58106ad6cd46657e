// Hydrostatic stars without a table that are regular at the centre.
#pragma once

#include "physics/structure.hpp"

namespace stiles {

/// A Lane–Emden polytrope, cut off where it has the star's density scale heights above the inner
/// radius, or its Boussinesq limit. The star's mass is all that lies within its radius.
std::shared_ptr<const Structure> full_sphere(const Star& star);

}  // namespace stiles
