#include "elliptic/pressure_solver.hpp"

#include "core/timers.hpp"
#include "elliptic/preconditioner.hpp"

namespace stiles {

template <class Real>
PressureSolver<Real>::PressureSolver(const Shell& shell, const Decomposition& parts)
    : shell_(shell),
      block_(parts.block),
      potential_(block_, halo_width),
      velocity_(block_, 1, 3, {.planes = 3}),
      row_(padded<Real>(block_.longitudes)),
      halo_(parts, {}, {Kind::scalar}, halo_width),
      preconditioner_(std::make_unique<Preconditioner>(shell, parts)),
      krylov_(
          parts.ranks, block_.points(), [this](const double* x, double* y) { multiply(x, y); },
          [this](const double* b, double* x) { preconditioner_->apply(b, x); }) {}

template <class Real>
PressureSolver<Real>::~PressureSolver() = default;

template <class Real>
void PressureSolver<Real>::load_potential(const double* dense) {
  potential_.assign(0, {dense, block_.points()});
  halo_(potential_);
}

template <class Real>
[[gnu::flatten]] double PressureSolver<Real>::store_divergence(const Field<Real>& velocity, int k,
                                                               int j, double factor,
                                                               double* dense) {
  const Divergence<Real> divergence(shell_, velocity, k, j, factor);
  const Row<Real> out{row_.data()};
  Pack<Real> most = splat<Real>(0);
  Pack<Real> total = most;  // A sum keeps a NaN, which a maximum may drop.
  const Row<double> target{dense + block_.row_offset(k, j)};
  for_each_pack<Real>(block_.longitudes, [&](int i) {
    target.prefetch(i);
    const Pack<Real> value = divergence[i];
    out.set(i, value);
    most = max(most, abs(value));
    total += value;
  });
  std::copy_n(row_.data(), block_.longitudes, target.data);
  return all(isfinite(total)) ? largest_lane(most) : std::numeric_limits<double>::infinity();
}

template <class Real>
double PressureSolver<Real>::load_divergence(const Field<Real>& velocity, int k, int j,
                                             double factor) {
  return store_divergence(velocity, k, j, factor, krylov_.right_hand_side().data());
}

template <class Real>
void PressureSolver<Real>::multiply(const double* x, double* result) {
  const TimedPhase timed(Phase::pressure_operator);
  load_potential(x);
  const auto make_velocity = [&](int k, int j) __attribute__((flatten)) {
    const Gradient<Real> gradient(shell_, potential_, k, j, shell_.length);
    const Response<Real> response(shell_, *forces_, k, j);
    const VectorRow<Real> out(velocity_, k, j);
    for_each_pack<Real>(block_.longitudes, [&](int i) { out.set(i, response(gradient[i])); });
    out.u.wrap(block_.longitudes);
  };
  sweep_with_neighbours(shell_.grid, block_, make_velocity, [&](int k, int j) {
    store_divergence(velocity_, k, j, shell_.length, result);
  });
}

template <class Real>
Krylov::Outcome PressureSolver<Real>::solve(const ImplicitForces& forces, double reduction,
                                            int max_iterations) {
  forces_ = &forces;
  Krylov::Outcome outcome = krylov_.solve(reduction, max_iterations);
  const TimedPhase timed(Phase::pressure_operator);
  load_potential(krylov_.solution().data());
  return outcome;
}

template class PressureSolver<float>;
template class PressureSolver<double>;

}  // namespace stiles
