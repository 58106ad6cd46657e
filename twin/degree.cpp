#include "twin/degree.hpp"

#include "spectral/radial.hpp"

namespace stiles::twin {

Degree::Degree(const RadialEquations& equations, int degree, int orders)
    : poloidal(equations.poloidal(degree), orders, equations.scheme()),
      toroidal(equations.toroidal(degree), orders, equations.scheme()),
      entropy(equations.entropy(degree), orders, equations.scheme()),
      equations_(equations),
      degree_(degree) {
  if (equations.has_implicit_waves()) waves_.emplace(equations, degree);
  if (equations.is_magnetic()) field_.emplace(equations, degree, orders);
}

Unknown& Degree::unknown(int index) {
  const std::array all{&entropy, &poloidal, &toroidal, field_ ? &field_->poloidal : nullptr,
                       field_ ? &field_->toroidal : nullptr};
  return *all[index];
}

void Degree::take_curl(Workspace& work) const {
  equations_.take_curl(work.terms[term::radial], work.terms[term::spheroidal], work.spare);
}

void Degree::start(Workspace& work) {
  entropy.start(work.terms[term::entropy]);
  if (degree_ == 0) return;
  take_curl(work);
  BandSolver(poloidal.equation.mass, poloidal.equation.zero_rows).solve(work.terms[term::radial]);
  poloidal.start(work.terms[term::radial]);
  toroidal.start(work.terms[term::toroidal]);
  if (field_) field_->start(work);
}

void Degree::describe(Workspace& work) const {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  Profiles& radial = work.flow[flow::radial];
  Profiles& spheroidal = work.flow[flow::spheroidal];
  Profiles& twist = work.flow[flow::toroidal];
  Profiles& heat = work.flow[flow::entropy];
  Profiles& vorticity_s = work.flow[flow::vorticity_spheroidal];
  Profiles& vorticity_t = work.flow[flow::vorticity_toroidal];
  multiply(equations_.poloidal_slope(), poloidal.now, spheroidal);
  multiply(poloidal.equation.mass, poloidal.now, vorticity_t);
  multiply(equations_.toroidal_slope(), toroidal.now, vorticity_s);
  multiply(equations_.entropy_slope(), entropy.now, work.flow[flow::entropy_slope]);
  for (Profiles* copy : {&radial, &twist, &heat}) copy->reshape_like(entropy.now);
  for (int k = 0; k < radial.radii(); ++k) {
    const double per_radius = 1 / nodes[k].radius;
    const double per_mass = per_radius / nodes[k].density;
    const double to_radial = nodes[k].to_radial_flow(degree_);
    for (int n = 0, packs = radial.packs(); n < packs; ++n) {
      radial(k, n) = poloidal.now(k, n) * to_radial;
      spheroidal(k, n) *= per_mass;
      twist(k, n) = toroidal.now(k, n);
      heat(k, n) = entropy.now(k, n);
      vorticity_s(k, n) += toroidal.now(k, n) * per_radius;
      vorticity_t(k, n) *= per_radius;
    }
  }
  if (field_) field_->describe(work);
}

void Degree::advance(Workspace& work, const Step& step) {
  if (degree_ == 0) return entropy.advance(step, work.terms[term::entropy], work.spare);
  advance_convection(work, step);
  toroidal.advance(step, work.terms[term::toroidal], work.spare);
  if (field_) field_->advance(work, step);
}

// Buoyancy is taken at the middle of the step. Without a stable layer, it is enough that the
// entropy goes first.
void Degree::advance_convection(Workspace& work, const Step& step) {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  const LinearTerms& linear = equations_.terms().entropy;
  Profiles& heat = work.terms[term::entropy];
  Profiles& force = work.terms[term::radial];
  for (int k = 0; k < heat.radii(); ++k) {
    const double ambient = linear.explicit_gradient[k] * nodes[k].to_radial_flow(degree_);
    for (int n = 0; n < heat.packs(); ++n) heat(k, n) -= ambient * poloidal.now(k, n);
  }
  entropy.open(step, entropy.origin(step, work.spare), heat);
  take_curl(work);
  multiply(poloidal.equation.mass, poloidal.origin(step, work.second_spare), work.spare);
  poloidal.open(step, work.spare, force);
  if (waves_) {
    waves_->solve(step, entropy.equation, poloidal.equation, heat, force, work.spare);
  } else {
    entropy.solve(step, heat);
    force.fill([&, time = step.implicit_time()](int k, int n) {
      return force(k, n) + time * linear.buoyancy[k] * heat(k, n);
    });
    poloidal.solve(step, force);
  }
  entropy.close(step, heat);
  poloidal.close(step, force);
}

// The head's horizontal gradient is what the other forces leave of the true acceleration.
void Degree::find_head(Workspace& work) const {
  const LinearTerms& linear = equations_.terms().entropy;
  const std::vector<RadialNode>& nodes = equations_.nodes();
  Profiles& force = work.terms[term::radial];
  force.fill([&](int k, int n) { return force(k, n) + linear.buoyancy[k] * entropy.now(k, n); });
  if (degree_ == 0) return find_mean_head(work);

  Profiles& friction = work.terms[term::toroidal];
  take_curl(work);
  multiply(poloidal.equation.damping, poloidal.now, friction);
  force.fill([&](int k, int n) { return force(k, n) + friction(k, n); });
  BandSolver(poloidal.equation.mass, poloidal.equation.zero_rows).solve(force);  // now ∂W/∂t
  multiply(equations_.poloidal_slope(), force, work.spare);
  multiply(equations_.spheroidal_friction(degree_), poloidal.now, friction);
  work.spare.fill([&](int k, int n) {
    return nodes[k].radius * (work.terms[term::spheroidal](k, n) + friction(k, n)) -
           work.spare(k, n) / nodes[k].density;
  });
}

// Over a whole sphere the head alone bears the radial force. It is zero at the top.
void Degree::find_mean_head(Workspace& work) const {
  std::vector<double> radii;
  for (const RadialNode& node : equations_.nodes()) radii.push_back(node.radius);
  const Profiles& force = work.terms[term::radial];
  work.spare.reshape_like(force);
  Pack<double> head(0.0);
  for (int k = force.radii() - 1; k > 0; --k) {
    work.spare(k, 0) = head;
    const Stencil interval = interval_integral(radii, k);
    for (int n = 0; n < interval.points.size(); ++n) {
      head -= interval.weights[n] * force(interval.points.begin + n, 0);
    }
  }
  work.spare(0, 0) = head;
}

}  // namespace stiles::twin
