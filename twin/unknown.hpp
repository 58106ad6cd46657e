// One unknown of one degree, and the time step's weights.
#pragma once

#include <vector>

#include "twin/profiles.hpp"
#include "twin/setup.hpp"

namespace stiles::twin {

/// mass ∂f/∂t = damping f + the explicit terms, for one unknown f of one degree.
struct ImplicitSystem {
  BandMatrix mass;
  BandMatrix damping;
  std::vector<FixedRow> fixed_rows;  ///< the walls at which f vanishes, and nodes by a centre
  double zonal_factor = 1;           ///< on the damping of m = 0

  /// mass − time damping
  BandMatrix backward(double time) const;
};

/// Both schemes solve for the unknown's value at the middle of the step,
///   middle = origin + θ (next − now),   origin = now − (θ − ½) dt last_rate,
/// with the explicit terms extrapolated to that time. θ = ½ is Crank–Nicolson. The three-step
/// scheme has θ = ¾: still of second order, it damps the waves that a step cannot resolve, which
/// the explicit terms would otherwise make grow.
struct Step {
  double dt;
  double last_dt;  ///< 0 on the first step
  Scheme scheme;

  double theta() const { return scheme == Scheme::three_step ? 0.75 : 0.5; }
  double implicit_time() const { return theta() * dt; }
  double lag() const { return (theta() - 0.5) * dt; }
};

/// Sums of squares, over the modes and radii of a degree.
struct Roughness {
  double terms = 0;
  double bend = 0;  ///< of the terms' second difference over the last three steps
};

class Unknown {
 public:
  Unknown(ImplicitSystem system, int orders, Scheme scheme);

  /// Takes `values`, with no past.
  void start(const Profiles& values);
  /// The result may lie in `scratch`.
  const Profiles& origin(const Step& step, Profiles& scratch) const;
  /// Turns the explicit `terms` into the right-hand side of the equation for the middle.
  void open(const Step& step, const Profiles& mass_times_origin, Profiles& terms);
  /// Turns that right-hand side into the middle.
  void solve(const Step& step, Profiles& terms);
  /// Goes on from the middle to the end of the step.
  void close(const Step& step, const Profiles& middle);
  /// All of these, where the mass is 1. Leaves the middle in `terms`.
  void advance(const Step& step, Profiles& terms, Profiles& scratch);

  ImplicitSystem equation;
  Profiles now;
  Profiles last_terms;  ///< the explicit terms of the last step
  /// The last step's rates of change of both. Only the three-step scheme has them.
  Profiles last_rate, last_terms_rate;
  Roughness roughness;  ///< in the last step, if that took three

 private:
  BandSolver solver_, zonal_solver_;
  Profiles zonal_;
  double factored_time_ = 0;
};

}  // namespace stiles::twin
