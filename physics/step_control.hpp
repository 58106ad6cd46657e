// The choice of the time step.
#pragma once

namespace stiles {

struct Stepping {
  double fixed_step = 0;  ///< 0 for an adaptive step
  double max_step = 4 * 3600;
  double courant = 0.8;
};

}  // namespace stiles
