// Explicit dissipation, and the conditions at the walls that it needs.
#pragma once

#include "physics/dissipation_law.hpp"

namespace stiles {

enum class VelocityWall { stress_free, no_slip };
enum class EntropyWall { zero_gradient, fixed };

struct Diffusion {
  DissipationLaw viscosity;
  DissipationLaw diffusivity;
  DissipationLaw resistivity;
  bool ohmic_heating = false;    ///< needs a resistivity that does not depend on the degree
  bool viscous_heating = false;  ///< needs a viscosity that does not depend on the degree
  VelocityWall velocity_wall = VelocityWall::stress_free;
  EntropyWall entropy_wall = EntropyWall::zero_gradient;
};

}  // namespace stiles
