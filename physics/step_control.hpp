// The choice of the time step.
#pragma once

namespace stiles {

struct Stepping {
  double fixed_step = 0;  ///< 0 for an adaptive step
  double max_step = 4 * 3600;
  double courant = 0.8;
};

/// Proposes steps from the Courant number of the last one, and judges them by their own.
class StepControl {
 public:
  /// `longest` is a further limit on an adaptive step, from the physics.
  StepControl(Stepping stepping, double longest);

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
};

}  // namespace stiles
