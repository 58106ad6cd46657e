#include "elliptic/pressure_solver.hpp"

#include "core/timers.hpp"
#include "elliptic/preconditioner.hpp"
#include "elliptic/stencils.hpp"

namespace stiles {

PressureSolver::PressureSolver(const Shell& shell, const Decomposition& parts, int halo)
    : shell_(shell),
      tiles_(parts.block),
      velocity_(
          tiles_.one_each([](Block tile) { return Field<float>(tile, 1, 3, {.planes = 3}); })),
      operator_halo_(parts, {}, {Kind::scalar}, 2, ghosts_near_grid(parts.grid, 1)),
      solution_halo_(parts, {}, {Kind::scalar}, halo, ghosts_near_grid(parts.grid, 1)),
      preconditioner_(std::make_unique<Preconditioner>(shell, parts)),
      krylov_(
          parts.ranks, parts.block, halo,
          [this](Field<float>& x, Field<float>& y) { multiply(x, y); },
          [this](Field<float>& b, Field<float>& x) { preconditioner_->apply(b, x); }) {}

PressureSolver::~PressureSolver() = default;

void PressureSolver::multiply(Field<float>& x, Field<float>& result) {
  const TimedPhase timed(Phase::pressure_operator);
  operator_halo_(x);
  tiles_.balance();
  tiles_.run([&](int part) { multiply_tile(part, x, result); });
}

void PressureSolver::multiply_tile(int part, const Field<float>& x, Field<float>& result) {
  const Block& tile = tiles_[part];
  Field<float>& velocity = velocity_[part];
  const int count = tile.longitudes;
  const auto make_velocity = [&](int k, int j) __attribute__((flatten)) {
    const Gradient<float> gradient(shell_, x, k, j, shell_.length);
    const Response<float> response(shell_, *forces_, k, j);
    const VectorRow<float> out(velocity, k, j);
    for_each_pack<float>(
        count, [&](int i) { out.set(i, response(gradient[i])); }, x.above<1>(k + 1, j));
    out.u.wrap(count);
  };
  const auto take_divergence = [&](int k, int j) __attribute__((flatten)) {
    const Divergence<float> divergence(shell_, velocity, k, j, shell_.length);
    const Row<float> out = result.row(k, j);
    for_each_pack<float>(count, [&](int i) { out.set(i, divergence[i]); }, result.above<1>(k, j));
    out.wrap(count);
  };
  sweep_with_neighbours(tile.widened(1).within(Block::whole(shell_.grid)), tile, make_velocity,
                        take_divergence);
}

Krylov::Outcome PressureSolver::solve(const ImplicitForces& forces, double reduction,
                                      int max_iterations) {
  forces_ = &forces;
  preconditioner_->adapt(forces);
  Krylov::Outcome outcome = krylov_.solve(reduction, max_iterations);
  solution_halo_(krylov_.solution().field);
  return outcome;
}

}  // namespace stiles
