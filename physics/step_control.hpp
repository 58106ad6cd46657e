// The choice of the time step.
#pragma once

#include "physics/equations.hpp"

namespace stiles {

/// The longest step for the star of E1, which is Background's default. It is 1/38 of a rotation.
inline constexpr double reference_step = 7 * 3600;

/// The longest step of a flow that a luminosity drives is this part of a turnover.
inline constexpr double steps_per_turnover = 40;

/// How many times faster than the star of E1 this one moves: the larger of the ratios of their
/// rotation rates and of their convecting parts' rms buoyancy frequencies. A stable layer does not
/// count. A luminosity counts by its turnover time. Where nothing drives the flow, the rate of free
/// fall stands in for the buoyancy.
double relative_pace(const Equations& equations);

struct Stepping {
  double fixed_step = 0;  ///< 0 for an adaptive step
  double max_step = 0;    ///< 0 for `star_step`
  double courant = 0;     ///< 0 for what suits the solver
  double star_step = reference_step;

  double longest() const { return max_step > 0 ? max_step : star_step; }
  /// With the `star_step` that resolves this star as well as the reference step does that of E1.
  Stepping for_star(const Equations& equations) const;
};

/// Proposes steps from the Courant number of the last one, and judges them by their own.
class StepControl {
 public:
  /// `longest` is a further limit on an adaptive step, from the physics.
  StepControl(Stepping stepping, double longest, double usual_courant);

  double longest() const { return stepping_.max_step; }
  /// Whether the last step came near the Courant limit.
  bool is_near_limit() const { return last_courant > 0.85 * stepping_.courant; }
  /// Only the end shortens a step: the last two share what is left, so that neither is tiny.
  double propose(double time_left) const;
  /// Returns true and remembers the step if its Courant number will do; otherwise shortens `dt`.
  /// Throws RunError if the step is fixed and unstable, or has collapsed.
  bool accept(double& dt, double courant);

  /// Of the last step that was accepted; zero before the first.
  double last_step = 0;
  double last_courant = 0;

 private:
  Stepping stepping_;
  double shortest_step_;  // A flow that needs less has blown up, however slowly it got there.
};

}  // namespace stiles
