#include "twin/gravity_waves.hpp"

#include <algorithm>
#include <utility>

namespace stiles::twin {

GravityWaves::PairSolver GravityWaves::factor(double time, const ImplicitSystem& entropy,
                                              const ImplicitSystem& poloidal) const {
  const std::array parts{entropy.backward(time), poloidal.backward(time)};
  PairSolver::Matrix matrix;
  matrix.reserve(2 * parts[0].size());
  for (int k = 0; k < std::ssize(parts[0]); ++k) {
    const RadialNode& node = equations_.nodes()[k];
    const LinearTerms& linear = equations_.terms().entropy;
    const std::array coupling{linear.stable_gradient[k] * node.to_radial_flow(degree_),
                              -linear.buoyancy[k]};
    const Range reach = parts[1][k].columns;  // which holds the entropy's
    for (int part = 0; part < 2; ++part) {
      auto& row = matrix.emplace_back();
      row.columns = {2 * reach.begin, 2 * reach.end};
      const BandRow& own = parts[part][k];
      for (int n = own.columns.begin; n < own.columns.end; ++n) row[2 * n + part] = own[n];
      row[2 * k + 1 - part] = time * coupling[part];
    }
  }
  std::vector<int> zero_rows;
  zero_rows.reserve(4);
  for (const int k : entropy.zero_rows) zero_rows.push_back(2 * k);
  for (const int k : poloidal.zero_rows) zero_rows.push_back(2 * k + 1);
  return {std::move(matrix), std::move(zero_rows)};
}

void GravityWaves::solve(const Step& step, const ImplicitSystem& entropy,
                         const ImplicitSystem& poloidal, Profiles& heat, Profiles& force,
                         Profiles& scratch) {
  if (factored_time_ != step.implicit_time()) {
    factored_time_ = step.implicit_time();
    solver_ = factor(factored_time_, entropy, poloidal);
  }
  scratch.reshape(2 * heat.radii(), heat.columns() / 2);
  scratch.fill([&](int row, int n) { return (row % 2 == 0 ? heat : force)(row / 2, n); });
  solver_.solve(scratch);
  heat.fill([&](int k, int n) { return scratch(2 * k, n); });
  force.fill([&](int k, int n) { return scratch(2 * k + 1, n); });
}

}  // namespace stiles::twin
