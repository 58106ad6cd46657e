// The state of the modes of one degree, and all that happens to it along the radius.
#pragma once

#include <optional>
#include <vector>

#include "twin/gravity_waves.hpp"
#include "twin/induction.hpp"

namespace stiles::twin {

class Degree {
 public:
  /// `equations` must outlive it.
  Degree(const RadialEquations& equations, int degree, int orders);

  int degree() const { return degree_; }

  /// Takes the nearest state without divergence to the one in `work.terms`.
  void start(Workspace& work, bool field_is_seed);
  /// Fills `work.flow`.
  void describe(Workspace& work) const;
  /// Takes a step with the products in `work.terms`.
  void advance(Workspace& work, const Step& step);
  /// Puts p/ρ̄ + u²/2 in `work.spare`, from the products in `work.terms`.
  void find_head(Workspace& work) const;

  /// In this order: the flow's two, the scalars, and the magnetic field's two.
  Unknown& unknown(int index);

  Unknown poloidal, toroidal;
  std::vector<Unknown> scalars;

 private:
  /// Replaces the radial part of the force in `work.terms` by its curl.
  void take_curl(Workspace& work) const;
  Profiles& terms_of_scalar(int n, Workspace& work) const;
  /// Adds `time` times the buoyancy of `values` of scalar n to the radial force.
  void add_buoyancy(int n, const Profiles& values, double time, Workspace& work) const;
  void advance_convection(Workspace& work, const Step& step);
  void find_mean_head(Workspace& work) const;

  const RadialEquations& equations_;
  int degree_;
  GravityWaves waves_;
  std::optional<Induction> field_;
};

}  // namespace stiles::twin
