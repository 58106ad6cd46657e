// The equations that a run solves. Both solvers, the limits of the step, the analysis and the files
// take them from here, and each discretises them in its own way.
//
//   Du/Dt = −∇(p/ρ̄) + friction + the terms,    ∇·(ρ̄u) = 0,
//   Dc/Dt = ∇·(Cκ∇c)/C + the terms,            for each scalar c with its capacity C.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "physics/background.hpp"
#include "physics/diffusion.hpp"
#include "physics/magnetism.hpp"
#include "physics/variable.hpp"

namespace stiles {

/// What acts besides advection, pressure and dissipation. Whoever takes the equations switches over
/// these with no default, so a new one fails the build until it is handled there.
enum class Term {
  coriolis,    ///< −2Ω × u
  buoyancy,    ///< Σ buoyancy c r̂, over the scalars
  ambient,     ///< −u_r ambient_gradient, on each scalar
  relaxation,  ///< −relaxation_rate c, on each scalar; with `source`, on c less its spherical mean
  source,      ///< Luminosity::heating/ρ̄T̄, on the entropy
  /// −⟨u_r S⟩ d ln T̄/dr, on the entropy, with the mean over the sphere: the work of buoyancy, which
  /// ends as heat. It stands in for viscous heating beside a `source`, so that the energy balances.
  /// Without any κ the flow carries all, and ⟨u_r S⟩ is taken as L/4πr²ρ̄T̄.
  returned_heat,
  lorentz,       ///< (∇ × B) × B/4πρ̄, with the induction equation
  viscous_heat,  ///< the work of the viscous stress over ρ̄T̄, on the entropy
  ohmic_heat,    ///< η|∇ × B|²/4πρ̄T̄, on the entropy
};

std::string_view name_of(Term term);

/// A function of the radius in cm, from wall to wall. It owns what it needs.
using Profile = std::function<double(double)>;

/// A scalar beside the entropy, as a configuration gives it.
struct Tracer {
  std::string name;
  double buoyancy = 0;      ///< the upward acceleration is this × g × the scalar
  double ambient_drop = 0;  ///< across the convecting part, in the shape of the entropy's
  DissipationLaw diffusivity = {};
  PerWall<ScalarWall> walls = ScalarWall::zero_gradient;
};

/// The coefficients of one scalar's equation. The solvers hold its departure from `ambient`, and
/// only that diffuses.
struct Scalar {
  Variable variable;
  Profile buoyancy;  ///< the upward acceleration by a unit of it
  Profile ambient, ambient_gradient;
  Profile capacity, capacity_slope;  ///< C, which is ρ̄T̄ for the entropy and else ρ̄, and d ln C/dr
  double relaxation_rate = 0;
  DissipationLaw diffusivity;
  PerWall<ScalarWall> walls;
  bool is_buoyant = true;
};

struct Equations {
  Background background = {};
  Diffusion diffusion = {};
  Magnetism magnetism = {};
  std::vector<Tracer> tracers = {};

  /// The entropy, and then the tracers. Building them takes a moment, so keep the result.
  std::vector<Scalar> scalars() const;
  std::vector<Term> active_terms() const;
  bool has(Term term) const;
  /// The square of the buoyancy frequency: Σ buoyancy × ambient_gradient.
  Profile n2() const;

  /// What a solver holds: the flow, the entropy and the pressure, then a field, then the tracers.
  Variables variables() const;
  bool has_resistivity() const { return magnetism.enabled && !diffusion.resistivity.is_zero(); }
};

}  // namespace stiles
