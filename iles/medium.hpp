// The terms of the equations, as coefficients on the radial nodes.
#pragma once

#include <algorithm>
#include <vector>

#include "elliptic/response.hpp"
#include "iles/flow_layout.hpp"
#include "physics/equations.hpp"

namespace stiles::iles {

/// A coefficient of a term that is not active is zero.
struct Medium {
  /// Those of one Scalar.
  struct ScalarProfiles {
    std::vector<double> buoyancy, ambient, ambient_gradient;
    double relaxation_rate = 0;
    PerWall<ScalarWall> walls;
  };

  Medium(const Mesh& mesh, const Equations& equations);

  /// Whether plane k is a wall that holds a scalar at zero.
  bool holds_scalar(int n, int k) const {
    return scalars[n].walls.is_at(k, planes(), ScalarWall::fixed);
  }
  /// The same for a component of the flow.
  bool holds(int component, int k) const {
    if (component == entropy_component) return holds_scalar(0, k);
    if (component == up) return k == 0 || k + 1 == planes();
    return velocity_walls.is_at(k, planes(), VelocityWall::no_slip);
  }
  int planes() const { return static_cast<int>(density.size()); }
  /// From 0 where node k has NΔt ≤ 0.25, or no gravity waves, to 1 where NΔt ≥ 0.5.
  double stiffness(int k, double dt) const {
    return std::clamp(4 * wave_frequency[k] * dt - 1, 0.0, 1.0);
  }
  /// How much the ambient term is weighted towards the end of a step, on the scale of half a step.
  /// Crank–Nicolson alone would let the waves that a step does not resolve grow.
  double off_centring(int k, double dt) const { return 0.2 * stiffness(k, dt); }
  ImplicitForces implicit_forces(double half_step) const;

  double rotation_rate = 0;
  bool has_field = false;
  PerWall<VelocityWall> velocity_walls;
  std::vector<double> density;
  std::vector<ScalarProfiles> scalars;  ///< the entropy first
  /// The entropy of each plane gains source + by_flux ⟨u_r′S′⟩ + by_mean ⟨S⟩ in a second, with the
  /// means over its sphere.
  std::vector<double> source, by_flux, by_mean;
  std::vector<double> wave_frequency;  ///< N where the ambient state is stable, and 0 elsewhere
  /// The rate of the fastest convection, in 1/s: the largest √(−N²), or what a luminosity will
  /// build up. 0 if all is stable.
  double fastest_growth = 0;

 private:
  void add(Term term, const Mesh& mesh, const Equations& equations);
};

}  // namespace stiles::iles
