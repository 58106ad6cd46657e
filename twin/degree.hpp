// The state of the modes of one degree, and all that happens to it along the radius.
#pragma once

#include <array>

#include "twin/equations.hpp"
#include "twin/products.hpp"

namespace stiles {

/// Scratch space that the degrees share, so that it stays in cache.
struct Workspace {
  std::array<Profiles, flow::count> flow;
  std::array<Profiles, term_count> terms;
  Profiles spare;
};

class Degree {
 public:
  struct Unknown {
    ImplicitSystem equation;
    Profiles now;
    Profiles last_terms;  ///< the explicit terms of the last step
    BandSolver half_step = {};
  };

  /// `equations` must outlive it.
  Degree(const RadialEquations& equations, int degree, int orders);

  int degree() const { return degree_; }

  /// Takes the nearest flow without divergence to the velocity and entropy in `work.terms`.
  void start(Workspace& work);
  /// Fills `work.flow`.
  void describe(Workspace& work) const;
  /// Takes a step with the products in `work.terms`. `last_dt` is 0 on the first.
  void advance(Workspace& work, double dt, double last_dt);
  /// Puts p/ρ̄ + u²/2 in `work.spare`, from the products in `work.terms`.
  void find_head(Workspace& work) const;

  Unknown poloidal, toroidal, entropy;

 private:
  double laplacian() const { return degree_ * (degree_ + 1.0); }
  /// Replaces the radial part of the vector in `work.terms` by its curl.
  void take_curl(Workspace& work) const;
  void find_mean_head(Workspace& work) const;

  const RadialEquations& equations_;
  int degree_;
  double factored_dt_ = 0;
};

}  // namespace stiles
