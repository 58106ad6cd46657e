#include "twin/induction.hpp"

#include <algorithm>
#include <utility>

#include "twin/exact_start.hpp"

namespace stiles::twin {

Induction::Induction(const RadialEquations& equations, int degree, int orders)
    : Induction(equations, degree, orders, equations.poloidal_field(degree)) {}

Induction::Induction(const RadialEquations& equations, int degree, int orders,
                     PoloidalField matrices)
    : poloidal(std::move(matrices.system), orders, equations.scheme()),
      toroidal(equations.toroidal_field(degree), orders, equations.scheme()),
      equations_(equations),
      degree_(degree),
      slope_(std::move(matrices.slope)),
      current_(std::move(matrices.current)) {}

// A gradient has no curl, so g follows from the given field's curl and its flux through the walls.
void Induction::start(Workspace& work, bool is_seed) {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  Profiles& twist = work.terms[term::emf_toroidal];
  twist.fill([&](int k, int n) { return twist(k, n) * nodes[k].radius; });
  toroidal.start(twist);

  const Profiles& radial = work.terms[term::emf_radial];
  if (!is_seed && start_exactly(poloidal, slope_, {radial, work.terms[term::emf_spheroidal], false},
                                degree_, nodes, work.spare)) {
    return;
  }
  Profiles potential = radial;
  equations_.take_curl(degree_, potential, work.terms[term::emf_spheroidal], work.spare);
  BandMatrix matrix = equations_.current_without_walls(degree_);
  for (const int k : {0, radial.radii() - 1}) {
    if (k == 0 && equations_.has_centre()) continue;
    matrix[k] = {{k, k + 1}, {laplacian() / (nodes[k].radius * nodes[k].radius)}};
    std::copy_n(radial.row(k), radial.columns(), potential.row(k));
  }
  BandSolver(matrix, poloidal.equation.fixed_rows).solve(potential);
  poloidal.start(potential);
}

void Induction::describe(Workspace& work) const {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  Profiles& radial = work.flow[flow::b_radial];
  Profiles& spheroidal = work.flow[flow::b_spheroidal];
  Profiles& twist = work.flow[flow::b_toroidal];
  Profiles& current_s = work.flow[flow::current_spheroidal];
  Profiles& current_t = work.flow[flow::current_toroidal];
  multiply(slope_, poloidal.now, spheroidal);
  multiply(current_, poloidal.now, current_t);
  multiply(equations_.toroidal_field_slope(degree_), toroidal.now, current_s);
  for (Profiles* copy : {&radial, &twist}) copy->reshape_like(poloidal.now);
  for (int k = 0; k < radial.radii(); ++k) {
    const double per_radius = 1 / nodes[k].radius;
    const double to_radial = laplacian() * per_radius * per_radius;
    for (int n = 0, packs = radial.packs(); n < packs; ++n) {
      radial(k, n) = poloidal.now(k, n) * to_radial;
      spheroidal(k, n) *= per_radius;
      twist(k, n) = toroidal.now(k, n) * per_radius;
      current_s(k, n) *= per_radius;
      current_t(k, n) *= per_radius;
    }
  }
}

// With E = u × B, the explicit terms are r E_t for g, and curl(E) for h.
void Induction::advance(Workspace& work, const Step& step) {
  const std::vector<RadialNode>& nodes = equations_.nodes();
  Profiles& twist = work.terms[term::emf_toroidal];
  twist.fill([&](int k, int n) { return twist(k, n) * nodes[k].radius; });
  poloidal.advance(step, twist, work.spare);

  Profiles& curl = work.terms[term::emf_radial];
  equations_.take_curl(degree_, curl, work.terms[term::emf_spheroidal], work.spare);
  toroidal.advance(step, curl, work.spare);
}

}  // namespace stiles::twin
