#include "twin/degree.hpp"

#include "spectral/radial.hpp"
#include "twin/exact_start.hpp"

namespace stiles::twin {

Degree::Degree(const RadialEquations& equations, int degree, int orders)
    : poloidal(equations.poloidal(degree), orders, equations.scheme()),
      toroidal(equations.toroidal(degree), orders, equations.scheme()),
      equations_(equations),
      degree_(degree),
      waves_(equations, degree) {
  for (int n = 0; n < equations.layout().scalars; ++n) {
    scalars.emplace_back(equations.scalar(n, degree), orders, equations.scheme());
  }
  if (equations.layout().magnetic) field_.emplace(equations, degree, orders);
}

Unknown& Degree::unknown(int index) {
  if (index < 2) return index == 0 ? poloidal : toroidal;
  const int beyond = index - 2 - static_cast<int>(scalars.size());
  if (beyond < 0) return scalars[index - 2];
  return beyond == 0 ? field_->poloidal : field_->toroidal;
}

Profiles& Degree::terms_of_scalar(int n, Workspace& work) const {
  return work.terms[equations_.layout().scalar_term(n)];
}

void Degree::add_buoyancy(int n, const Profiles& values, double time, Workspace& work) const {
  const std::vector<double>& buoyancy = equations_.terms().scalars[n].buoyancy;
  Profiles& force = work.terms[term::radial];
  force.fill([&](int k, int i) { return force(k, i) + time * buoyancy[k] * values(k, i); });
}

void Degree::take_curl(Workspace& work) const {
  equations_.take_curl(degree_, work.terms[term::radial], work.terms[term::spheroidal], work.spare);
}

void Degree::start(Workspace& work, bool field_is_seed) {
  for (int n = 0; n < std::ssize(scalars); ++n) scalars[n].start(terms_of_scalar(n, work));
  if (degree_ == 0) return;
  Profiles& radial = work.terms[term::radial];
  if (!start_exactly(poloidal, equations_.poloidal_slope(degree_),
                     {radial, work.terms[term::spheroidal], true}, degree_, equations_.nodes(),
                     work.spare)) {
    take_curl(work);
    BandSolver(poloidal.equation.mass, poloidal.equation.fixed_rows).solve(radial);
    poloidal.start(radial);
  }
  toroidal.start(work.terms[term::toroidal]);
  if (field_) field_->start(work, field_is_seed);
}

void Degree::describe(Workspace& work) const {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  Profiles& radial = work.flow[flow::radial];
  Profiles& spheroidal = work.flow[flow::spheroidal];
  Profiles& twist = work.flow[flow::toroidal];
  Profiles& vorticity_s = work.flow[flow::vorticity_spheroidal];
  Profiles& vorticity_t = work.flow[flow::vorticity_toroidal];
  multiply(equations_.poloidal_slope(degree_), poloidal.now, spheroidal);
  multiply(poloidal.equation.mass, poloidal.now, vorticity_t);
  multiply(equations_.toroidal_slope(degree_), toroidal.now, vorticity_s);
  for (Profiles* copy : {&radial, &twist}) copy->reshape_like(poloidal.now);
  for (int k = 0; k < radial.radii(); ++k) {
    const double per_radius = 1 / nodes[k].radius;
    const double per_mass = per_radius / nodes[k].density;
    const double to_radial = nodes[k].to_radial_flow(degree_);
    for (int n = 0, packs = radial.packs(); n < packs; ++n) {
      radial(k, n) = poloidal.now(k, n) * to_radial;
      spheroidal(k, n) *= per_mass;
      twist(k, n) = toroidal.now(k, n);
      vorticity_s(k, n) += toroidal.now(k, n) * per_radius;
      vorticity_t(k, n) *= per_radius;
    }
  }
  for (int n = 0; n < std::ssize(scalars); ++n) {
    const Profiles& now = scalars[n].now;
    const int field = equations_.layout().scalar(n);
    work.flow[field].reshape_like(now);
    work.flow[field].fill([&](int k, int i) { return now(k, i); });
    multiply(equations_.scalar_slope(n, degree_), now, work.flow[field + 1]);
  }
  if (field_) field_->describe(work);
}

void Degree::advance(Workspace& work, const Step& step) {
  if (degree_ == 0) {
    for (int n = 0; n < std::ssize(scalars); ++n) {
      scalars[n].advance(step, terms_of_scalar(n, work), work.spare);
    }
    return;
  }
  advance_convection(work, step);
  toroidal.advance(step, work.terms[term::toroidal], work.spare);
  if (field_) field_->advance(work, step);
}

// Buoyancy is taken at the middle of the step. For a scalar that is nowhere stably stratified, it
// is enough that it goes first.
void Degree::advance_convection(Workspace& work, const Step& step) {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  Profiles& force = work.terms[term::radial];
  take_curl(work);
  multiply(poloidal.equation.mass, poloidal.origin(step, work.second_spare), work.spare);
  poloidal.open(step, work.spare, force);
  for (int n = 0; n < std::ssize(scalars); ++n) {
    const std::vector<double>& gradient = equations_.terms().scalars[n].explicit_gradient;
    Profiles& terms = terms_of_scalar(n, work);
    for (int k = 0; k < terms.radii(); ++k) {
      const double ambient = gradient[k] * nodes[k].to_radial_flow(degree_);
      for (int i = 0; i < terms.packs(); ++i) terms(k, i) -= ambient * poloidal.now(k, i);
    }
    scalars[n].open(step, scalars[n].origin(step, work.spare), terms);
    if (waves_.holds(n)) continue;
    scalars[n].solve(step, terms);
    add_buoyancy(n, terms, step.implicit_time(), work);
  }
  if (waves_.is_empty()) {
    poloidal.solve(step, force);
  } else {
    waves_.solve(step, scalars, poloidal, work);
  }
  for (int n = 0; n < std::ssize(scalars); ++n) scalars[n].close(step, terms_of_scalar(n, work));
  poloidal.close(step, force);
  // A resumed run may bring a flow that has no equation now.
  if (std::ssize(poloidal.equation.fixed_rows) == force.radii()) poloidal.now.clear();
}

// The head's horizontal gradient is what the other forces leave of the true acceleration.
void Degree::find_head(Workspace& work) const {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  Profiles& force = work.terms[term::radial];
  for (int n = 0; n < std::ssize(scalars); ++n) add_buoyancy(n, scalars[n].now, 1, work);
  if (degree_ == 0) return find_mean_head(work);

  Profiles& friction = work.terms[term::toroidal];
  take_curl(work);
  multiply(poloidal.equation.damping, poloidal.now, friction);
  force.fill([&](int k, int n) { return force(k, n) + friction(k, n); });
  BandSolver(poloidal.equation.mass, poloidal.equation.fixed_rows).solve(force);  // now ∂W/∂t
  multiply(equations_.poloidal_slope(degree_), force, work.spare);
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
