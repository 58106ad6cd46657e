// Explicit dissipation, and the conditions at the walls that it needs.
#pragma once

#include "core/per_wall.hpp"
#include "physics/dissipation_law.hpp"

namespace stiles {

enum class VelocityWall { stress_free, no_slip };
enum class ScalarWall { zero_gradient, fixed };

struct Diffusion {
  DissipationLaw viscosity;
  DissipationLaw diffusivity;
  DissipationLaw resistivity;
  bool ohmic_heating = false;    ///< needs a resistivity that does not depend on the degree
  bool viscous_heating = false;  ///< needs a viscosity that does not depend on the degree
  PerWall<VelocityWall> velocity_walls = VelocityWall::stress_free;
  PerWall<ScalarWall> entropy_walls = ScalarWall::zero_gradient;

  static Diffusion none() { return {{0}, {0}, {0}}; }
};

}  // namespace stiles
