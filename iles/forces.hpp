// The forces along one row, over half a step h. Velocities are east, north and up.
#pragma once

#include <optional>

#include "elliptic/response.hpp"
#include "iles/flow_layout.hpp"
#include "physics/background.hpp"
#include "physics/diffusion.hpp"

namespace stiles::iles {

/// The model's profiles on the radial nodes.
struct Medium {
  Medium(const Mesh& mesh, const Background& background, const Diffusion& diffusion);

  /// Whether plane k is a wall that holds a component of the flow at zero.
  bool holds(int component, int k) const {
    const bool held = component == entropy_component ? fixed_entropy : component == up || no_slip;
    return held && (k == 0 || k + 1 == std::ssize(density));
  }
  /// The largest √(−N²), in 1/s: the rate of the fastest convection. 0 if all is stable.
  double fastest_growth() const;
  /// From 0 where node k has NΔt ≤ 0.25, or no gravity waves, to 1 where NΔt ≥ 0.5.
  double stiffness(int k, double dt) const {
    return std::clamp(4 * wave_frequency[k] * dt - 1, 0.0, 1.0);
  }
  /// How much the ambient term is weighted towards the end of a step, on the scale of half a step.
  /// Crank–Nicolson alone would let the waves that a step does not resolve grow.
  double off_centring(int k, double dt) const { return 0.2 * stiffness(k, dt); }
  ImplicitForces implicit_forces(double half_step) const;

  double rotation_rate;
  double cooling_rate;
  bool no_slip, fixed_entropy;
  std::vector<double> density;
  std::vector<double> buoyancy;  ///< g/c_p
  std::vector<double> ambient;
  std::vector<double> ambient_gradient;
  std::vector<double> wave_frequency;  ///< N where the ambient state is stable, and 0 elsewhere
};

template <class Real>
class Forces {
  using Values = Pack<Real>;

 public:
  Forces(const Shell& shell, const Medium& medium, int k, int j, double h)
      : f_(splat<Real>(2 * h * medium.rotation_rate * shell.sine[j])),
        f_prime_(splat<Real>(2 * h * medium.rotation_rate * shell.cosine[j])),
        curvature_(splat<Real>(h * shell.inverse_radius[k])),
        tangent_(splat<Real>(h * shell.inverse_radius[k] * shell.tangent[j])),
        buoyancy_(splat<Real>(h * medium.buoyancy[k])),
        ambient_before_(
            splat<Real>(h * medium.ambient_gradient[k] * (1 - medium.off_centring(k, 2 * h)))),
        ambient_after_(
            splat<Real>(h * medium.ambient_gradient[k] * (1 + medium.off_centring(k, 2 * h)))),
        cooling_(splat<Real>(h * medium.cooling_rate)),
        kept_(splat<Real>(medium.holds(entropy_component, k) ? 0
                                                             : 1 / (1 + h * medium.cooling_rate))) {
  }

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
  Values buoyancy(Values entropy) const { return buoyancy_ * entropy; }

  Values explicit_entropy(Values entropy, Values w) const {
    return entropy - ambient_before_ * w - cooling_ * entropy;
  }
  /// The S that solves S = `entropy` − h w dS_a/dr − h S/τ.
  Values implicit_entropy(Values entropy, Values w) const {
    return kept_ * (entropy - ambient_after_ * w);
  }

 private:
  Values f_, f_prime_, curvature_, tangent_, buoyancy_, ambient_before_, ambient_after_, cooling_,
      kept_;
};

}  // namespace stiles::iles
