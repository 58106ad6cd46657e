// In a stable layer, buoyancy and the advection of an ambient scalar are both implicit. The stably
// stratified scalars and the poloidal flow of a degree are then one banded system.
#pragma once

#include "twin/equations.hpp"

namespace stiles::twin {

class GravityWaves {
 public:
  /// `equations` must outlive it.
  GravityWaves(const RadialEquations& equations, int degree);

  /// Whether this scalar is part of the system.
  bool holds(int scalar) const { return std::ranges::count(members_, scalar) > 0; }
  bool is_empty() const { return members_.empty(); }
  /// Turns the right-hand sides in `work.terms` into the unknowns at the middle of the step.
  void solve(const Step& step, std::span<const Unknown> scalars, const Unknown& poloidal,
             Workspace& work);

 private:
  BandSolver factor(double time, std::span<const Unknown> scalars, const Unknown& poloidal) const;

  const RadialEquations& equations_;
  int degree_;
  std::vector<int> members_;
  std::vector<int> fields_;  // of the terms: those of the members, and then the poloidal flow's
  BandSolver solver_;
  double factored_time_ = 0;
};

}  // namespace stiles::twin
