// The forces along one row, over half a step h. Velocities are east, north and up.
#pragma once

#include "iles/medium.hpp"

namespace stiles::iles {

/// The terms that are linear in scalar n, which is stored in multiples of `unit`.
template <class Real>
class ScalarForces {
  using Values = Pack<Real>;

 public:
  ScalarForces(const Medium& medium, int n, int k, double h, double unit = 1)
      : buoyancy_(splat<Real>(h * medium.scalars[n].buoyancy[k] * unit)),
        ambient_before_(splat<Real>(h * medium.scalars[n].ambient_gradient[k] *
                                    (1 - medium.off_centring(k, 2 * h)) / unit)),
        ambient_after_(splat<Real>(h * medium.scalars[n].ambient_gradient[k] *
                                   (1 + medium.off_centring(k, 2 * h)) / unit)),
        relaxation_(splat<Real>(h * medium.scalars[n].relaxation_rate)),
        kept_(splat<Real>(
            medium.holds_scalar(n, k) ? 0 : 1 / (1 + h * medium.scalars[n].relaxation_rate))) {}

  Values buoyancy(Values scalar) const { return buoyancy_ * scalar; }
  Values explicit_half(Values scalar, Values w) const {
    return scalar - ambient_before_ * w - relaxation_ * scalar;
  }
  /// The c that solves c = `scalar` − h w dc_a/dr − h c/τ.
  Values implicit_half(Values scalar, Values w) const {
    return kept_ * (scalar - ambient_after_ * w);
  }

 private:
  Values buoyancy_, ambient_before_, ambient_after_, relaxation_, kept_;
};

/// Those on the velocity and the entropy.
template <class Real>
class Forces {
  using Values = Pack<Real>;

 public:
  Forces(const Shell& shell, const Medium& medium, int k, int j, double h)
      : entropy(medium, 0, k, h),
        f_(splat<Real>(2 * h * medium.rotation_rate * shell.sine[j])),
        f_prime_(splat<Real>(2 * h * medium.rotation_rate * shell.cosine[j])),
        curvature_(splat<Real>(h * shell.inverse_radius[k])),
        tangent_(splat<Real>(h * shell.inverse_radius[k] * shell.tangent[j])) {}

  Vector<Real> coriolis(const Vector<Real>& x) const {
    return {f_ * x.v - f_prime_ * x.w, -f_ * x.u, f_prime_ * x.u};
  }
  /// What advecting the components as scalars leaves out: the turning of the unit vectors.
  Vector<Real> metric(const Vector<Real>& x) const {
    const Values spin = tangent_ * x.u;
    const Values rise = curvature_ * x.w;
    return {spin * x.v - rise * x.u, -spin * x.u - rise * x.v,
            curvature_ * (x.u * x.u + x.v * x.v)};
  }

  ScalarForces<Real> entropy;

 private:
  Values f_, f_prime_, curvature_, tangent_;
};

}  // namespace stiles::iles
