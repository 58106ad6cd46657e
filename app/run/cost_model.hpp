// What a run will cost, from its configuration alone. docs/performance.md tests it.
#pragma once

#include "io/config/config.hpp"

namespace stiles {

struct StepCost {
  double step;     ///< its mean length once convection has settled, in simulated seconds
  double seconds;  ///< of one core of the machine of docs/performance.md
};

StepCost modelled_cost(const Config& config);

}  // namespace stiles
