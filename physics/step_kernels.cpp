#include "physics/step_kernels.hpp"

#include "elliptic/pressure_solver.hpp"

namespace stiles {
namespace {

/// One row of a velocity component, extrapolated to mid-step and multiplied by a weight.
template <class Real>
class MidStepRow {
 public:
  MidStepRow(const FlowFields<Real>& fields, Component direction, Shell::FluxNode node,
             double factor, double lead)
      : now_(fields.now.row(node.k, node.j, direction)),
        before_(fields.before.row(node.k, node.j, direction)),
        now_weight_(splat<Real>(factor * node.weight * (1 + lead))),
        before_weight_(splat<Real>(factor * node.weight * lead)) {}

  Pack<Real> operator[](int i) const { return now_weight_ * now_[i] - before_weight_ * before_[i]; }

 private:
  Row<const Real> now_, before_;
  Pack<Real> now_weight_, before_weight_;
};

}  // namespace

template <class Real>
StepKernels<Real>::StepKernels(const Shell& shell, const Medium& medium, FlowFields<Real>& fields,
                               double dt, double last_dt)
    : shell_(shell),
      medium_(medium),
      fields_(fields),
      count_(shell.grid.longitude),
      dt_(dt),
      lead_(last_dt > 0 ? dt / (2 * last_dt) : 0),
      implicit_(medium.implicit_forces(dt / 2)) {}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::face_flux(Component direction, int k, int j) const {
  const auto node = [&](int step) {
    const int next_k = direction == up ? k + step : k;
    const int next_j = direction == north ? j + step : j;
    return MidStepRow<Real>(fields_, direction, shell_.flux_node(direction, next_k, next_j),
                            dt_ / 2, lead_);
  };
  const Row<Real> out = fields_.flux.row(k, j, direction);
  const int shift = direction == east ? 1 : 0;
  const auto next_before = fields_.before.row(k + 1, j + 1, direction);
  const auto next_out = fields_.flux.row(k, j + 1, direction);
  for_each_pack<Real>(count_, [=, left = node(0), right = node(1)](int i) {
    next_before.prefetch(i), next_out.prefetch(i);
    out.set(i, left[i] + right[i + shift]);
  });
  out.wrap(count_);
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::face_fluxes(int k, int j) const {
  const Block& block = fields_.flux.block();
  if (j == block.latitude.begin) face_flux(north, k, j - 1);
  if (k == block.radius.begin) face_flux(up, k - 1, j);
  for (const Component direction : {east, north, up}) face_flux(direction, k, j);

  const auto rise = [&](int to) {
    const double ambient = medium_.ambient[shell_.flux_node(up, to, j).k];
    return splat<Real>((ambient - medium_.ambient[k]) / (2 * shell_.g(k, j)));
  };
  const MidStepRow<Real> nodal(fields_, up, {k, j, medium_.ambient_gradient[k]}, dt_, lead_);
  const auto top = fields_.flux.row(k, j, up);
  const auto bottom = fields_.flux.row(k - 1, j, up);
  const Row<Real> out = fields_.ambient_fix.row(k, j);
  for_each_pack<Real>(count_, [=, above = rise(k + 1), below = rise(k - 1)](int i) {
    out.set(i, nodal[i] - above * top[i] + below * bottom[i]);
  });
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::explicit_forces(int k, int j) const {
  const Forces<Real> forces(shell_, medium_, k, j, dt_ / 2);
  const Gradient<Real> pressure(shell_, fields_.pressure, k, j, dt_ / 2);
  const VectorRow<Real> velocity(fields_.now, k, j);
  const auto entropy = fields_.now.row(k, j, entropy_component);
  const VectorRow<Real> out(fields_.forced, k, j);
  const auto entropy_out = fields_.forced.row(k, j, entropy_component);
  const Pack<Real> permeable = splat<Real>(shell_.is_wall(k) ? 0 : 1);
  const auto next_now = fields_.now.template after<4>(k + 1, j);
  const auto next_out = fields_.forced.template after<4>(k, j);
  const auto next_pressure = fields_.pressure.template after<1>(k + 1, j);
  for_each_pack<Real>(count_, [&](int i) {
    next_now.fetch(i), next_out.fetch(i), next_pressure.fetch(i);
    const Vector<Real> x = velocity[i];
    Vector<Real> pushed = x + (forces.coriolis(x) + forces.metric(x) - pressure[i]);
    pushed.w = permeable * (pushed.w + forces.buoyancy(entropy[i]));
    entropy_out.set(i, forces.explicit_entropy(entropy[i], x.w));
    out.set(i, pushed);
  });
  for (const Row<Real>& row : {out.u, out.v, out.w, entropy_out}) row.wrap(count_);
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::implicit_forces(int k, int j) const {
  const Forces<Real> forces(shell_, medium_, k, j, dt_ / 2);
  const Response<Real> response(shell_, implicit_, k, j);
  // With the explicit half's p̄, this guess gives the step the linear extrapolation 2p̄ − p̄_before.
  const Gradient<Real> pressure(shell_, fields_.pressure, k, j, 3 * dt_ / 2);
  const Gradient<Real> pressure_before(shell_, fields_.pressure_before, k, j, 2 * dt_ / 2);
  const VectorRow<Real> velocity(fields_.now, k, j);
  const auto entropy = fields_.now.row(k, j, entropy_component);
  const auto ambient_fix = fields_.ambient_fix.row(k, j);
  const auto next_flow = fields_.now.template after<4>(k, j);
  const std::array next{fields_.pressure.template after<1>(k + 1, j),
                        fields_.pressure_before.template after<1>(k + 1, j),
                        fields_.ambient_fix.template after<1>(k, j)};
  for_each_pack<Real>(count_, [&](int i) {
    next_flow.fetch(i), next[0].fetch(i), next[1].fetch(i), next[2].fetch(i);
    const Vector<Real> advected = velocity[i];
    const Pack<Real> s = entropy[i] + ambient_fix[i];
    Vector<Real> push = advected - (pressure[i] - pressure_before[i]);
    push.w += forces.buoyancy(forces.implicit_entropy(s, splat<Real>(0)));
    // The metric terms are not linear. One predictor gives them to second order at the new time.
    const Vector<Real> predicted = response(push + forces.metric(advected));
    const Vector<Real> x = response(push + forces.metric(predicted));
    velocity.set(i, x);
    entropy.set(i, forces.implicit_entropy(s, x.w));
  });
  velocity.u.wrap(count_);
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::subtract_gradient(const Field<Real>& potential,
                                                           double factor, int k, int j) const {
  const Forces<Real> forces(shell_, medium_, k, j, dt_ / 2);
  const Response<Real> response(shell_, implicit_, k, j);
  const Gradient<Real> gradient(shell_, potential, k, j, -factor);
  const VectorRow<Real> velocity(fields_.now, k, j);
  const auto entropy = fields_.now.row(k, j, entropy_component);
  const auto next_flow = fields_.now.template after<4>(k, j);
  for_each_pack<Real>(count_, [&](int i) {
    next_flow.fetch(i);
    const Vector<Real> change = response(gradient[i]);
    velocity.set(i, velocity[i] + change);
    entropy.set(i, entropy[i] + forces.implicit_entropy(splat<Real>(0), change.w));
  });
  velocity.u.wrap(count_);
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::add_pressure(const Field<Real>& potential, double factor,
                                                      bool first) const {
  const Pack<Real> weight = splat<Real>(factor);
  for_each_row(potential.block().widened(PressureSolver<Real>::halo_width), [&](int k, int j) {
    const auto last = fields_.pressure.row(k, j);
    const auto out = fields_.pressure_before.row(k, j);
    for_each_pack<Real>(count_, [=, increment = potential.row(k, j)](int i) {
      out.set(i, (first ? last[i] + (last[i] - out[i]) : out[i]) + weight * increment[i]);
    });
    out.wrap(count_);
  });
}

template class StepKernels<float>;
template class StepKernels<double>;

}  // namespace stiles
