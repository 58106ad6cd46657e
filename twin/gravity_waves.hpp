// In a stable layer, buoyancy and the advection of the ambient entropy are both implicit. The
// entropy and the poloidal flow of a degree are then one banded system, with their rows in turn.
#pragma once

#include "twin/equations.hpp"

namespace stiles::twin {

class GravityWaves {
 public:
  /// `equations` must outlive it.
  GravityWaves(const RadialEquations& equations, int degree)
      : equations_(equations), degree_(degree) {}

  /// Turns the right-hand sides `heat` and `force` into the two unknowns at the middle of the step.
  void solve(const Step& step, const ImplicitSystem& entropy, const ImplicitSystem& poloidal,
             Profiles& heat, Profiles& force, Profiles& scratch);

 private:
  using PairSolver = BasicBandSolver<2 * BandRow::widest>;

  PairSolver factor(double time, const ImplicitSystem& entropy,
                    const ImplicitSystem& poloidal) const;

  const RadialEquations& equations_;
  int degree_;
  PairSolver solver_;
  double factored_time_ = 0;
};

}  // namespace stiles::twin
