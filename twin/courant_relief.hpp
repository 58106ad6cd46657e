// The Courant number takes the fastest point of the flow for all of it, and so asks for a shorter
// step than the scheme needs. How much shorter shows in the explicit terms: their second
// difference from step to step gives the frequencies that they really hold.
#pragma once

#include <span>

#include "physics/step_control.hpp"
#include "twin/degree.hpp"
#include "twin/exchange.hpp"

namespace stiles::twin {

struct CourantRelief {
  /// After a step of the three-step scheme. Collective.
  void adapt(std::span<Degree> degrees, Layout layout, const Shares& shares,
             const StepControl& control);

  double factor = 1;  ///< by which the Courant number is divided
};

}  // namespace stiles::twin
