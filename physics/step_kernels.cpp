#include "physics/step_kernels.hpp"

#include "elliptic/stencils.hpp"

namespace stiles {

/// One row of a velocity component, extrapolated to mid-step and multiplied by a weight.
template <class Real>
class StepKernels<Real>::MidStepRow {
 public:
  MidStepRow(const StepKernels& step, Component direction, Shell::FluxNode node, double factor)
      : now_(step.fields_.now.row(node.k, node.j, direction)),
        before_(step.fields_.before.row(node.k, node.j, direction)),
        now_weight_(splat<Real>(factor * node.weight * (1 + step.lead_))),
        before_weight_(splat<Real>(factor * node.weight * step.lead_)) {}

  Pack<Real> operator[](int i) const { return now_weight_ * now_[i] - before_weight_ * before_[i]; }

 private:
  Row<Real> now_, before_;
  Pack<Real> now_weight_, before_weight_;
};

template <class Real>
StepKernels<Real>::StepKernels(const Shell& shell, const Medium& medium, FlowFields<Real>& fields,
                               double dt, double last_dt)
    : shell_(shell),
      medium_(medium),
      fields_(fields),
      count_(shell.grid.longitude),
      dt_(dt),
      lead_(last_dt > 0 ? dt / (2 * last_dt) : 0),
      implicit_(medium.implicit_forces(dt / 2)),
      ambient_fix_(shell.grid.radius) {
  for (int k = 0; k < shell.grid.radius; ++k) {
    auto& weights = ambient_fix_[k];
    weights[1] = {k, medium.ambient_gradient[k]};
    for (const int side : {-1, 1}) {
      const Shell::FluxNode node = shell.flux_node(up, k + side, 0);
      const double share =
          -side * (medium.ambient[node.k] - medium.ambient[k]) / (4 * shell.g(k, 0));
      weights[1 + side] = {node.k, share * node.weight};
      weights[1].weight += share * shell.flux_node(up, k, 0).weight;
    }
  }
}

template <class Real>
Shell::FluxNode StepKernels<Real>::next_node(Component direction, int k, int j) const {
  const Block rows = fields_.now.block().widened(mpdata::halo_width);
  return direction == up ? shell_.flux_node(up, std::min(k + 1, rows.radius.end - 1), j)
                         : shell_.flux_node(north, k, std::min(j + 1, rows.latitude.end - 1));
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::explicit_half(int k, int j, Flow* forced,
                                                       mpdata::Node<Real, 3>* flux) const {
  const auto own = [&](Component d) {
    return MidStepRow(*this, d, shell_.flux_node(d, k, j), dt_ / 2);
  };
  const auto next = [&](Component d) { return MidStepRow(*this, d, next_node(d, k, j), dt_ / 2); };
  for_each_pack<Real>(count_, [=, u = own(east), v = own(north), w = own(up), next_v = next(north),
                               next_w = next(up)](int i) mutable {
    *flux++ = {u[i] + u[i + 1], v[i] + next_v[i], w[i] + next_w[i]};
  });

  const Forces<Real> forces(shell_, medium_, k, j, dt_ / 2);
  const Gradient<Real> pressure(shell_, fields_.pressure, k, j, dt_ / 2);
  const VectorRow<Real> velocity(fields_.now, k, j);
  const auto entropy = fields_.now.row(k, j, entropy_component);
  const Pack<Real> permeable = splat<Real>(shell_.is_wall(k) ? 0 : 1);
  for_each_pack<Real>(count_, [&](int i) {
    const Vector<Real> x = velocity[i];
    const Vector<Real> pushed = x + (forces.coriolis(x) + forces.metric(x) - pressure[i]);
    *forced++ = {pushed.u, pushed.v, permeable * (pushed.w + forces.buoyancy(entropy[i])),
                 forces.explicit_entropy(entropy[i], x.w)};
  });
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::implicit_half(int k, int j, const Flow* advected) const {
  const Forces<Real> forces(shell_, medium_, k, j, dt_ / 2);
  const Response<Real> response(shell_, implicit_, k, j);
  // With the explicit half's p̄, this guess gives the step the linear extrapolation 2p̄ − p̄_before.
  const Gradient<Real> pressure(shell_, fields_.pressure, k, j, 3 * dt_ / 2);
  const Gradient<Real> pressure_before(shell_, fields_.pressure_before, k, j, 2 * dt_ / 2);
  const auto fix = [&](int n) {
    return MidStepRow(*this, up, {ambient_fix_[k][n].index, j, ambient_fix_[k][n].weight}, dt_);
  };
  const std::array ambient_fix{fix(0), fix(1), fix(2)};
  const VectorRow<Real> velocity(fields_.next, k, j);
  const auto entropy = fields_.next.row(k, j, entropy_component);
  for_each_pack<Real>(count_, [&](int i) {
    const Flow& flow = *advected++;
    const Vector<Real> carried{flow[east], flow[north], flow[up]};
    const Pack<Real> s =
        flow[entropy_component] + (ambient_fix[0][i] + ambient_fix[1][i] + ambient_fix[2][i]);
    Vector<Real> push = carried - (pressure[i] - pressure_before[i]);
    push.w += forces.buoyancy(forces.implicit_entropy(s, splat<Real>(0)));
    // The metric terms are not linear. One predictor gives them to second order at the new time.
    const Vector<Real> predicted = response(push + forces.metric(carried));
    const Vector<Real> x = response(push + forces.metric(predicted));
    velocity.set(i, x);
    entropy.set(i, forces.implicit_entropy(s, x.w));
  });
  velocity.u.wrap(count_);
}

template <class Real>
mpdata::Wanted<Real, 4> StepKernels<Real>::first_touched(mpdata::RowIndex explicit_row,
                                                         mpdata::RowIndex implicit_row) const {
  const auto [k, j] = explicit_row;
  const Block rows = fields_.now.block().widened(mpdata::halo_width);
  const int above = std::min(k + 1, rows.radius.end - 1);
  const int beyond = std::min(j + 1, rows.latitude.end - 1);
  const Field<Real>& now = fields_.now;
  const Field<Real>& before = fields_.before;
  const Real* next = fields_.next.row(implicit_row.k, implicit_row.j).data;
  const int stride = now.stride();
  return {now.row(k, j, east).data,
          now.row(k, beyond, north).data,
          now.row(above, j, up).data,
          now.row(k, j, entropy_component).data,
          before.row(k, j, east).data,
          before.row(k, beyond, north).data,
          before.row(above, j, up).data,
          fields_.pressure.row(k + 1, j).data,
          fields_.pressure_before.row(implicit_row.k + 1, implicit_row.j).data,
          next,
          next + stride,
          next + 2 * stride,
          next + 3 * stride,
          now.row(k, j, up).data,
          before.row(k, j, up).data,
          fields_.pressure.row(k - 1, j).data};
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::subtract_gradient(const Field<float>& potential,
                                                           double factor, int k, int j) const {
  const Forces<Real> forces(shell_, medium_, k, j, dt_ / 2);
  const Response<Real> response(shell_, implicit_, k, j);
  const Gradient<Real, float> gradient(shell_, potential, k, j, -factor);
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
  if (count_ % lanes<Real> == 0) return;
  for (const Row<Real>& row : {velocity.v, velocity.w, entropy}) row.wrap(count_);
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::add_pressure(const Field<float>& potential, double factor,
                                                      bool first, int k, int j) const {
  const auto last = fields_.pressure.row(k, j);
  const auto out = fields_.pressure_before.row(k, j);
  for_each_pack<Real>(count_, [=, weight = splat<Real>(factor),
                               increment = potential.row(k, j)](int i) {
    out.set(i, (first ? last[i] + (last[i] - out[i]) : out[i]) + weight * increment.as<Real>(i));
  });
  out.wrap(count_);
}

template class StepKernels<float>;
template class StepKernels<double>;

}  // namespace stiles
