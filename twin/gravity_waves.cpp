#include "twin/gravity_waves.hpp"

#include <algorithm>
#include <utility>

namespace stiles::twin {

GravityWaves::GravityWaves(const RadialEquations& equations, int degree)
    : equations_(equations), degree_(degree) {
  for (int n = 0; n < equations.layout().scalars; ++n) {
    if (!equations.terms().scalars[n].has_stable_part()) continue;
    members_.push_back(n);
    fields_.push_back(equations.layout().scalar_term(n));
  }
  fields_.push_back(term::radial);
}

// At each radius the unknowns have a row each, with the poloidal flow last.
BandSolver GravityWaves::factor(double time, std::span<const Unknown> scalars,
                                const Unknown& poloidal) const {
  const int parts = static_cast<int>(fields_.size());
  const int flow = parts - 1;
  std::vector<Range> columns;
  columns.reserve(parts * poloidal.equation.mass.size());
  for (const BandRow& widest : poloidal.equation.mass) {
    columns.insert(columns.end(), parts,
                   {parts * widest.columns.begin, parts * widest.columns.end});
  }
  WideBand matrix(std::move(columns), parts * BandRow::widest);
  const int radii = poloidal.now.radii();
  for (int part = 0; part < flow; ++part) {
    const LinearTerms& linear = equations_.terms().scalars[members_[part]];
    for (int k = 0; k < radii; ++k) {
      const double to_radial = equations_.nodes()[k].to_radial_flow(degree_);
      matrix[parts * k + part][parts * k + flow] = time * (linear.stable_gradient[k] * to_radial);
      matrix[parts * k + flow][parts * k + part] = -time * linear.buoyancy[k];
    }
  }
  std::vector<FixedRow> fixed_rows;
  for (int part = 0; part < parts; ++part) {
    const ImplicitSystem& own = (part == flow ? poloidal : scalars[members_[part]]).equation;
    matrix.interleave(own.backward(time), part, parts);
    for (const auto& [k, weights] : own.fixed_rows) {
      FixedRow& spread = fixed_rows.emplace_back(FixedRow{parts * k + part});
      spread.weights.resize(parts * weights.size());
      for (std::size_t n = 0; n < weights.size(); ++n)
        spread.weights[parts * (n + 1) - 1] = weights[n];
    }
  }
  return {std::move(matrix), fixed_rows};
}

void GravityWaves::solve(const Step& step, std::span<const Unknown> scalars,
                         const Unknown& poloidal, Workspace& work) {
  if (factored_time_ != step.implicit_time()) {
    factored_time_ = step.implicit_time();
    solver_ = factor(factored_time_, scalars, poloidal);
  }
  const int parts = static_cast<int>(fields_.size());
  const int radii = poloidal.now.radii(), packs = poloidal.now.packs();
  Profiles& all = work.spare;
  all.reshape(parts * radii, poloidal.now.columns() / 2);
  for (int part = 0; part < parts; ++part) {
    const Profiles& own = work.terms[fields_[part]];
    for (int k = 0; k < radii; ++k) {
      for (int n = 0; n < packs; ++n) all(parts * k + part, n) = own(k, n);
    }
  }
  solver_.solve(all);
  for (int part = 0; part < parts; ++part) {
    work.terms[fields_[part]].fill([&](int k, int n) { return all(parts * k + part, n); });
  }
}

}  // namespace stiles::twin
