#include "twin/degree.hpp"

#include "spectral/radial.hpp"

namespace stiles {
namespace {

Degree::Unknown at_rest(ImplicitSystem equation, int orders) {
  const Profiles zero(static_cast<int>(equation.mass.size()), orders);
  return {std::move(equation), zero, zero};
}

}  // namespace

Degree::Degree(const RadialEquations& equations, int degree, int orders)
    : poloidal(at_rest(equations.poloidal(degree), orders)),
      toroidal(at_rest(equations.toroidal(degree), orders)),
      entropy(at_rest(equations.entropy(degree), orders)),
      equations_(equations),
      degree_(degree) {}

void Degree::take_curl(Workspace& work) const {
  Profiles& radial = work.terms[flow::radial];
  multiply(equations_.spheroidal_curl(), work.terms[flow::spheroidal], work.spare);
  radial.fill([&](int k, int n) { return radial(k, n) - work.spare(k, n); });
}

void Degree::start(Workspace& work) {
  const auto take = [&](Unknown& unknown, flow::Field field) {
    unknown.equation.half_step(0).solve(work.terms[field]);
    unknown.now.fill([&](int k, int n) { return work.terms[field](k, n); });
  };
  take(entropy, flow::entropy);
  if (degree_ == 0) return;
  take_curl(work);
  take(poloidal, flow::radial);
  take(toroidal, flow::toroidal);
}

void Degree::describe(Workspace& work) const {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  auto& [radial, spheroidal, twist, heat, heat_slope, vorticity_s, vorticity_t] = work.flow;
  multiply(equations_.poloidal_slope(), poloidal.now, spheroidal);
  multiply(poloidal.equation.mass, poloidal.now, vorticity_t);
  multiply(equations_.toroidal_slope(), toroidal.now, vorticity_s);
  multiply(equations_.entropy_slope(), entropy.now, heat_slope);
  for (Profiles* copy : {&radial, &twist, &heat}) copy->reshape_like(entropy.now);
  for (int k = 0; k < radial.radii(); ++k) {
    const double per_radius = 1 / nodes[k].radius;
    const double per_mass = per_radius / nodes[k].density;
    const double to_radial = laplacian() * per_mass * per_radius;
    for (int n = 0, packs = radial.packs(); n < packs; ++n) {
      radial(k, n) = poloidal.now(k, n) * to_radial;
      spheroidal(k, n) *= per_mass;
      twist(k, n) = toroidal.now(k, n);
      heat(k, n) = entropy.now(k, n);
      vorticity_s(k, n) += toroidal.now(k, n) * per_radius;
      vorticity_t(k, n) *= per_radius;
    }
  }
}

// Crank–Nicolson is a backward half step to the middle, and as much again beyond it. The entropy
// goes first, so that buoyancy too is taken at the middle.
void Degree::advance(Workspace& work, double dt, double last_dt) {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  if (dt != factored_dt_) {
    for (Unknown* f : {&poloidal, &toroidal, &entropy}) f->half_step = f->equation.half_step(dt);
    factored_dt_ = dt;
  }
  const double trend = last_dt > 0 ? dt / (2 * last_dt) : 0;
  // Leaves the value at the middle of the step in `terms`.
  const auto step = [&](Unknown& unknown, Profiles& terms, auto start) {
    terms.fill([&, half = dt / 2, trend](int k, int n) {
      const SphereValues now = terms(k, n);
      const SphereValues last = std::exchange(unknown.last_terms(k, n), now);
      return start(k, n) + half * (now + trend * (now - last));  // Adams–Bashforth
    });
    unknown.half_step.solve(terms);
    unknown.now.fill([&](int k, int n) { return 2.0 * terms(k, n) - unknown.now(k, n); });
  };

  Profiles& heat = work.terms[flow::entropy];
  for (int k = 0; k < heat.radii(); ++k) {
    const RadialNode& node = nodes[k];
    const double ambient =
        laplacian() * node.ambient_gradient / (node.density * node.radius * node.radius);
    for (int n = 0; n < heat.packs(); ++n) heat(k, n) -= ambient * poloidal.now(k, n);
  }
  step(entropy, heat, [&](int k, int n) { return entropy.now(k, n); });
  if (degree_ == 0) return;

  step(toroidal, work.terms[flow::toroidal], [&](int k, int n) { return toroidal.now(k, n); });
  take_curl(work);
  multiply(poloidal.equation.mass, poloidal.now, work.spare);
  step(poloidal, work.terms[flow::radial], [&, half = dt / 2](int k, int n) {
    return work.spare(k, n) + half * nodes[k].buoyancy * heat(k, n);
  });
}

// The head's horizontal gradient is what the other forces leave of the true acceleration.
void Degree::find_head(Workspace& work) const {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  Profiles& force = work.terms[flow::radial];
  force.fill([&](int k, int n) { return force(k, n) + nodes[k].buoyancy * entropy.now(k, n); });
  if (degree_ == 0) return find_mean_head(work);

  Profiles& friction = work.terms[flow::toroidal];
  take_curl(work);
  multiply(poloidal.equation.damping, poloidal.now, friction);
  force.fill([&](int k, int n) { return force(k, n) + friction(k, n); });
  poloidal.equation.half_step(0).solve(force);  // now ∂W/∂t
  multiply(equations_.poloidal_slope(), force, work.spare);
  multiply(equations_.spheroidal_friction(degree_), poloidal.now, friction);
  work.spare.fill([&](int k, int n) {
    return nodes[k].radius * (work.terms[flow::spheroidal](k, n) + friction(k, n)) -
           work.spare(k, n) / nodes[k].density;
  });
}

// Over a whole sphere the head alone bears the radial force. It is zero at the top.
void Degree::find_mean_head(Workspace& work) const {
  std::vector<double> radii;
  for (const RadialNode& node : equations_.nodes()) radii.push_back(node.radius);
  const Profiles& force = work.terms[flow::radial];
  work.spare.reshape_like(force);
  SphereValues head(0.0);
  for (int k = force.radii() - 1; k > 0; --k) {
    work.spare(k, 0) = head;
    const Stencil interval = interval_integral(radii, k);
    for (int n = 0; n < interval.points.size(); ++n) {
      head -= interval.weights[n] * force(interval.points.begin + n, 0);
    }
  }
  work.spare(0, 0) = head;
}

}  // namespace stiles
