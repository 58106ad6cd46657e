// The magnetic field of one degree, and all that happens to it along the radius.
#pragma once

#include "twin/equations.hpp"
#include "twin/workspace.hpp"

namespace stiles::twin {

class Induction {
 public:
  /// `equations` must outlive it.
  Induction(const RadialEquations& equations, int degree, int orders);

  /// Takes the field in `work.terms`, less the gradient that removes its divergence and its flux
  /// through a conductor. One that the solver itself has described is kept, unless it `is_seed`.
  void start(Workspace& work, bool is_seed);
  /// Fills the magnetic part of `work.flow`.
  void describe(Workspace& work) const;
  /// Takes a step with u × B in `work.terms`.
  void advance(Workspace& work, const Step& step);

  Unknown poloidal, toroidal;

 private:
  Induction(const RadialEquations& equations, int degree, int orders, PoloidalField matrices);
  double laplacian() const { return degree_ * (degree_ + 1.0); }

  const RadialEquations& equations_;
  int degree_;
  BandMatrix slope_, current_;  // as in PoloidalField
};

}  // namespace stiles::twin
