// The inverse of the implicit forces, which stands inside the pressure operator.
#pragma once

#include "core/per_wall.hpp"
#include "elliptic/shell.hpp"

namespace stiles {

struct ImplicitForces {
  double rotation = 0;  ///< Ω Δt: 2Ω over half a step
  /// For each radius, the factor by which implicit buoyancy multiplies a radial push; 0 at walls.
  std::vector<double> radial_gain;
  /// What the preconditioner takes for it, if not 1 everywhere. Each change costs a rebuild.
  std::vector<double> preconditioned_gain = {};
  PerWall<bool> no_slip = false;  ///< whether a wall also holds the horizontal flow at zero
};

/// The velocity that a push gives along one row. With F = ΩΔt sin(latitude), F′ likewise with the
/// cosine and the radial gain e, it solves u = û + F v − F′ w, v = v̂ − F u, w = e (ŵ + F′ u).
template <class Real>
class Response {
 public:
  Response(const Shell& shell, const ImplicitForces& forces, int k, int j) {
    const double f = forces.rotation * shell.sine[j];
    const double f_prime = forces.rotation * shell.cosine[j];
    const double gain = forces.radial_gain[k];
    f_ = splat<Real>(f);
    const double mobility = forces.no_slip.is_at(k, shell.grid.radius, true) ? 0 : 1;
    mobility_ = splat<Real>(mobility);
    gain_ = splat<Real>(gain);
    gained_f_prime_ = splat<Real>(gain * f_prime);
    inverse_determinant_ = splat<Real>(mobility / (1 + f * f + gain * f_prime * f_prime));
  }

  Vector<Real> operator()(const Vector<Real>& push) const {
    const Pack<Real> u = (push.u + f_ * push.v - gained_f_prime_ * push.w) * inverse_determinant_;
    return {u, mobility_ * push.v - f_ * u, gain_ * push.w + gained_f_prime_ * u};
  }

 private:
  Pack<Real> f_, mobility_, gain_, gained_f_prime_, inverse_determinant_;
};

}  // namespace stiles
