#include "analysis/equation_terms.hpp"

#include <algorithm>
#include <numbers>

namespace stiles {
namespace {

/// The coefficient of degree 0 in a field that is 1 everywhere: √4π.
constexpr double uniform_field = 2 / std::numbers::inv_sqrtpi;

void add_multiple(HarmonicField& rate, double factor, const HarmonicField& field) {
  for (std::size_t n = 0; n < rate.size(); ++n) rate[n] += factor * field[n];
}

/// The entropy's terms have plain names, and a tracer's start with its own.
std::string name_for(const Scalar& scalar, const std::string& term) {
  return scalar.variable == Variable::entropy ? term
                                              : std::string(scalar.variable.name) + "_" + term;
}

/// Within a degree the force does no work, so that part is left out. Between neighbours it moves
/// energy from the poloidal flow of one to the toroidal flow of the other, through r̂·∇₁×(ẑ×u).
Gain coriolis_gain(double rotation_rate) {
  const auto add_rate = [rotation_rate](const SphereState& sphere, HarmonicFlow& rate) {
    const HarmonicFlow& flow = sphere.flow;
    for_each_mode(sphere.truncation, [&](int l, int m, int upper) {
      if (l == m) return;
      const int lower = upper - 1;
      const double factor = -2 * rotation_rate * degree_coupling(l, m) / l;
      rate.toroidal[upper] += factor * (flow.radial[lower] - (l - 1.0) * flow.spheroidal[lower]);
      rate.radial[lower] -= factor * l * (l + 1.0) * flow.toroidal[upper];
      if (l == 1) return;  // Degree 0 has no horizontal flow.
      rate.spheroidal[lower] += factor * (l + 1.0) * flow.toroidal[upper];
      rate.toroidal[lower] -= factor * (flow.radial[upper] + (l + 1.0) * flow.spheroidal[upper]);
      rate.radial[upper] += factor * l * (l - 1.0) * flow.toroidal[lower];
      rate.spheroidal[upper] += factor * (l - 1.0) * flow.toroidal[lower];
    });
  };
  return {"coriolis_transfer", "gain by the Coriolis force", kinetic_budget, add_rate, false};
}

Gain buoyancy_gain(const Scalar& scalar, std::size_t n) {
  return {name_for(scalar, "buoyancy_work"), "work of buoyancy", kinetic_budget,
          [buoyancy = scalar.buoyancy, n](const SphereState& sphere, HarmonicFlow& rate) {
            add_multiple(rate.radial, buoyancy(sphere.radius), sphere.flow.scalars[n]);
          }};
}

Gain ambient_gain(const Scalar& scalar, std::size_t n) {
  return {name_for(scalar, "ambient_advection"),
          "gain by advection of the ambient " + std::string(scalar.variable.name), scalar_budget(n),
          [gradient = scalar.ambient_gradient, n](const SphereState& sphere, HarmonicFlow& rate) {
            add_multiple(rate.scalars[n], -gradient(sphere.radius), sphere.flow.radial);
          }};
}

Gain relaxation_gain(const Scalar& scalar, std::size_t n, bool spares_the_mean) {
  return {name_for(scalar, "cooling"), "gain by Newtonian cooling", scalar_budget(n),
          [=, pace = scalar.relaxation_rate](const SphereState& sphere, HarmonicFlow& rate) {
            add_multiple(rate.scalars[n], -pace, sphere.flow.scalars[n]);
            if (spares_the_mean) rate.scalars[n][0] = 0;
          }};
}

Gain source_gain(const Background& star) {
  return {"heating", "gain by the heating and cooling that the luminosity needs", entropy_budget,
          [star](const SphereState& sphere, HarmonicFlow& rate) {
            const double r = sphere.radius;
            rate.entropy()[0] += uniform_field * star.luminosity().heating(r) /
                                 (star.density(r) * star.temperature(r));
          }};
}

/// ⟨u_r S⟩
double mean_entropy_flux(const SphereState& sphere) {
  double sum = 0;
  for_each_mode(sphere.truncation, [&](int, int m, int mode) {
    sum += multiplicity(m) * real_product(sphere.flow.radial[mode], sphere.flow.entropy()[mode]);
  });
  return sum / (4 * std::numbers::pi);
}

Gain returned_heat_gain(const Background& star, bool conducts) {
  return {"returned_heat", "gain by the work of buoyancy, returned as heat", entropy_budget,
          [=](const SphereState& sphere, HarmonicFlow& rate) {
            const double r = sphere.radius;
            const double flux =
                conducts ? mean_entropy_flux(sphere)
                         : star.luminosity()(r) / (4 * std::numbers::pi * r * r * star.density(r) *
                                                   star.temperature(r));
            rate.entropy()[0] -= uniform_field * flux * star.temperature_slope(r);
          }};
}

Gain lorentz_gain(const Background& star) {
  return {"lorentz_work", "work of the Lorentz force", kinetic_budget,
          [star](const SphereState& sphere, HarmonicFlow& rate) {
            for (const auto part : HarmonicVector::parts()) {
              add_multiple(rate.*part, std::numbers::inv_pi / (4 * star.density(sphere.radius)),
                           sphere.current_cross_field.*part);
            }
          }};
}

/// Scripts count on these two in analysis.nc, where they are zero if they do not act.
std::vector<Term> terms_to_report(const Equations& equations) {
  std::vector<Term> terms = equations.active_terms();
  for (const Term always : {Term::coriolis, Term::relaxation}) {
    if (!equations.has(always)) terms.push_back(always);
  }
  return terms;
}

}  // namespace

EquationTerms::EquationTerms(const Equations& equations) {
  const Background& star = equations.background;
  const std::vector<Scalar> scalars = equations.scalars();
  for (const Term term : terms_to_report(equations)) {
    switch (term) {
      case Term::coriolis:
        gains.push_back(coriolis_gain(star.star().rotation_rate));
        break;
      case Term::buoyancy:
        for (std::size_t n = 0; n < scalars.size(); ++n) {
          if (scalars[n].is_buoyant) gains.push_back(buoyancy_gain(scalars[n], n));
        }
        break;
      case Term::ambient:
        for (std::size_t n = 0; n < scalars.size(); ++n) {
          gains.push_back(ambient_gain(scalars[n], n));
        }
        break;
      case Term::relaxation:
        for (std::size_t n = 0; n < scalars.size(); ++n) {
          if (n > 0 && scalars[n].relaxation_rate == 0) continue;
          gains.push_back(relaxation_gain(scalars[n], n, equations.has(Term::source)));
        }
        break;
      case Term::source:
        gains.push_back(source_gain(star));
        break;
      case Term::returned_heat:
        gains.push_back(returned_heat_gain(star, !equations.diffusion.diffusivity.is_zero()));
        break;
      case Term::lorentz:
        gains.push_back(lorentz_gain(star));
        break;
      case Term::viscous_heat:
      case Term::ohmic_heat:
        leftovers.push_back({std::string(name_of(term)), "kappa_eff"});
        break;
    }
  }
}

}  // namespace stiles
