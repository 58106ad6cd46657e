#include "iles/step_kernels.hpp"

#include "elliptic/stencils.hpp"

namespace stiles::iles {
namespace {

std::vector<std::array<Shell::Neighbour, 3>> ambient_weights(const Shell& shell,
                                                             const Medium& medium,
                                                             const Medium::ScalarProfiles& scalar,
                                                             double dt) {
  std::vector<std::array<Shell::Neighbour, 3>> all(shell.grid.radius);
  for (int k = 0; k < shell.grid.radius; ++k) {
    auto& weights = all[k];
    // The fix is explicit, so a face beside a stiff node goes without.
    const auto fixed = [&](int side) {
      const int other = shell.flux_node(up, k + side, 0).k;
      return 1 - std::max(medium.stiffness(k, dt), medium.stiffness(other, dt));
    };
    weights[1] = {k, scalar.ambient_gradient[k] * ((fixed(-1) + fixed(1)) / 2)};
    for (const int side : {-1, 1}) {
      const Shell::FluxNode node = shell.flux_node(up, k + side, 0);
      const double share = -side * fixed(side) * (scalar.ambient[node.k] - scalar.ambient[k]) /
                           (4 * shell.cell_mass(k, 0));
      weights[1 + side] = {node.k, share * node.weight};
      weights[1].weight += share * shell.flux_node(up, k, 0).weight;
    }
  }
  return all;
}

}  // namespace

template <class Real>
StepKernels<Real>::StepKernels(const Shell& shell, const Medium& medium, FlowFields<Real>& fields,
                               double dt, double last_dt, double pressure_trend)
    : shell_(shell),
      medium_(medium),
      fields_(fields),
      count_(shell.grid.longitude),
      dt_(dt),
      lead_(last_dt > 0 ? dt / (2 * last_dt) : 0),
      trend_(pressure_trend),
      implicit_(medium.implicit_forces(dt / 2)) {
  for (const Medium::ScalarProfiles& scalar : medium.scalars) {
    ambient_fix_.push_back(ambient_weights(shell, medium, scalar, dt));
  }
}

template <class Real>
auto StepKernels<Real>::ambient_fix(int n, int k, int j, const Field<Real>& mid_step_w) const {
  const double time = n == 0 ? dt_ : dt_ / fields_.tracer_units[n - 1];
  const auto part = [&](Shell::Neighbour node) {
    return [w = mid_step_w.row(node.index, j), weight = splat<Real>(time * node.weight)](int i) {
      return weight * w[i];
    };
  };
  const auto& [below, own, above] = ambient_fix_[n][k];
  return [parts = std::array{part(below), part(own), part(above)}](int i) {
    return parts[0](i) + parts[1](i) + parts[2](i);
  };
}

template <class Real>
void StepKernels<Real>::face_fluxes(int k, int j, Field<Real>& mid_step_w,
                                    mpdata::Node<Real, 3>* flux) const {
  // The faces before the first row and plane are not used.
  const int south = std::max({j - 1, 0, fields_.now.block().latitude.begin - mpdata::halo_width});
  const int below = std::max(k - 1, 0);
  const auto mid_step = [&, lead = splat<Real>(lead_)](int row, Component direction) {
    return [lead, now = fields_.now.row(k, row, direction),
            before = fields_.before.row(k, row, direction)](int i) {
      return now[i] + lead * (now[i] - before[i]);
    };
  };
  const auto weight = [&](Component direction, int plane, int row) {
    return splat<Real>(dt_ / 2 * shell_.cell_mass(plane, row) *
                       shell_.inverse_spacing(direction, plane, row));
  };
  const auto u = mid_step(j, east);
  const auto v = mid_step(j, north);
  const auto v_south = mid_step(south, north);
  const auto w = mid_step(j, up);
  const Row<Real> w_kept = mid_step_w.row(k, j);
  const Row<Real> w_below = mid_step_w.row(below, j);
  const Vector<Real> own{weight(east, k, j), weight(north, k, j), weight(up, k, j)};
  const Pack<Real> southern = weight(north, k, south);
  const Pack<Real> lower = weight(up, below, j);
  for_each_pack<Real>(count_, [&](int i) {
    const Pack<Real> rise = w(i);
    *flux++ = {own.u * (u(i) + u(i + 1)), own.v * v(i) + southern * v_south(i),
               own.w * rise + lower * w_below[i]};
    w_kept.set(i, rise);
  });
}

template <class Real>
template <class Kernel>
void StepKernels<Real>::for_each_kicked_pack(int k, int j, Kernel kernel) const {
  const Field<Real>* rates = fields_.stencil_rates;
  if (rates == nullptr) {
    return for_each_pack<Real>(
        count_, [&](int i) { kernel(i, [](int, Pack<Real> value) { return value; }); });
  }
  const auto run = [&]<int components>() {
    for_each_pack<Real>(
        count_,
        [&, first = rates->row(k, j), stride = rates->stride(),
         half = splat<Real>(dt_ / 2)](int i) {
          kernel(i, [&](int c, Pack<Real> value) {
            return c < components ? value + half * first[c * stride + i] : value;
          });
        },
        rates->template above<components>(k, j));
  };
  rates->components() == 3 ? run.template operator()<3>()
                           : run.template operator()<flow_components>();
}

template <class Real>
template <class Add>
void StepKernels<Real>::for_each_lift(const Field<Real>& tracers, int k, int j, Add add) const {
  if (medium_.holds(up, k)) return;
  for (const int tracer : fields_.buoyant_tracers) {
    for_each_pack<Real>(
        count_, [&, forces = tracer_forces(tracer, k), row = tracers.row(k, j, tracer)](int i) {
          add(i / lanes<Real>, forces.buoyancy(row[i]));
        });
  }
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::explicit_half(int k, int j, Field<Real>& mid_step_w,
                                                       Flow* forced,
                                                       mpdata::Node<Real, 3>* flux) const {
  face_fluxes(k, j, mid_step_w, flux);
  const Forces<Real> forces(shell_, medium_, k, j, dt_ / 2);
  const Gradient<Real> pressure(shell_, fields_.pressure, k, j, dt_ / 2);
  const VectorRow<Real> velocity(fields_.now, k, j);
  const auto entropy = fields_.now.row(k, j, entropy_component);
  const Pack<Real> permeable = splat<Real>(medium_.holds(up, k) ? 0 : 1);
  const Pack<Real> slipping = splat<Real>(medium_.holds(east, k) ? 0 : 1);
  const Pack<Real> heat = half_step_of_heating(k);
  Flow* const first = forced;
  for_each_kicked_pack(k, j, [&](int i, auto kicked) __attribute__((always_inline, flatten)) {
    const Vector<Real> x = velocity[i];
    const Vector<Real> pushed = x + (forces.coriolis(x) + forces.metric(x) - pressure[i]);
    *forced++ = {slipping * kicked(east, pushed.u), slipping * kicked(north, pushed.v),
                 permeable * kicked(up, pushed.w + forces.entropy.buoyancy(entropy[i])),
                 kicked(entropy_component, forces.entropy.explicit_half(entropy[i], x.w)) + heat};
  });
  for_each_lift(fields_.tracers, k, j, [&](int p, Pack<Real> push) { first[p][up] += push; });
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::explicit_tracer_half(int tracer, int k, int j,
                                                              const Field<Real>* rates,
                                                              Field<Real>& mid_step_w,
                                                              mpdata::Node<Real, 1>* forced,
                                                              mpdata::Node<Real, 3>* flux) const {
  face_fluxes(k, j, mid_step_w, flux);
  const auto value = fields_.tracers.row(k, j, tracer);
  if (is_only_carried(tracer, rates)) {
    return for_each_pack<Real>(count_, [&](int i) { *forced++ = {value[i]}; });
  }
  const ScalarForces<Real> forces = tracer_forces(tracer, k);
  const auto w = fields_.now.row(k, j, up);
  const Row<const Real> rate = rates != nullptr ? rates->row(k, j, tracer) : Row<const Real>{};
  for_each_pack<Real>(count_, [&, half = splat<Real>(dt_ / 2)](int i) {
    const Pack<Real> moved = forces.explicit_half(value[i], w[i]);
    *forced++ = {rates != nullptr ? moved + half * rate[i] : moved};
  });
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::implicit_tracer_half(
    int tracer, int k, int j, const Field<Real>* rates, const Field<Real>& mid_step_w,
    const mpdata::Node<Real, 1>* advected) const {
  const auto next = fields_.tracers_next.row(k, j, tracer);
  if (is_only_carried(tracer, rates)) {
    for_each_pack<Real>(count_, [&](int i) { next.set(i, (*advected++)[0]); });
    return next.wrap(count_);
  }
  const ScalarForces<Real> forces = tracer_forces(tracer, k);
  const auto fix = ambient_fix(tracer + 1, k, j, mid_step_w);
  const Row<const Real> rate = rates != nullptr ? rates->row(k, j, tracer) : Row<const Real>{};
  for_each_pack<Real>(count_, [&, half = splat<Real>(dt_ / 2)](int i) {
    const Pack<Real> carried = (*advected++)[0];
    const Pack<Real> value = rates != nullptr ? carried + half * rate[i] : carried;
    next.set(i, forces.implicit_half(value + fix(i), splat<Real>(0)));
  });
  next.wrap(count_);
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::displace_tracer(int tracer, int k, int j) const {
  const ScalarForces<Real> forces = tracer_forces(tracer, k);
  const auto w = fields_.now.row(k, j, up);
  const auto value = fields_.tracers.row(k, j, tracer);
  for_each_pack<Real>(
      count_, [&](int i) { value.set(i, value[i] + forces.implicit_half(splat<Real>(0), w[i])); });
  value.wrap(count_);
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::implicit_half(int k, int j, const Field<Real>& mid_step_w,
                                                       const Flow* advected,
                                                       Pack<Real>* lift) const {
  if (!fields_.buoyant_tracers.empty()) {
    std::fill_n(lift, padded<Real>(count_) / lanes<Real>, splat<Real>(0));
    for_each_lift(fields_.tracers_next, k, j, [&](int p, Pack<Real> push) { lift[p] += push; });
  }
  const Forces<Real> forces(shell_, medium_, k, j, dt_ / 2);
  const Response<Real> response(shell_, implicit_, k, j);
  // With the explicit half's p̄, this gives the step the guess p̄ + trend (p̄ − p̄_before).
  const Gradient<Real> pressure(shell_, fields_.pressure, k, j, (0.5 + trend_) * dt_);
  const Gradient<Real> pressure_before(shell_, fields_.pressure_before, k, j, trend_ * dt_);
  const Pack<Real> heat = half_step_of_heating(k);
  const auto fix = ambient_fix(0, k, j, mid_step_w);
  const VectorRow<Real> velocity(fields_.next, k, j);
  const auto entropy = fields_.next.row(k, j, entropy_component);
  for_each_kicked_pack(k, j, [&](int i, auto kicked) __attribute__((always_inline, flatten)) {
    const auto flow = [&, node = advected++](int c) { return kicked(c, (*node)[c]); };
    const Vector<Real> carried{flow(east), flow(north), flow(up)};
    const Pack<Real> s = flow(entropy_component) + fix(i) + heat;
    Vector<Real> push = carried - (pressure[i] - pressure_before[i]);
    push.w += forces.entropy.buoyancy(forces.entropy.implicit_half(s, splat<Real>(0)));
    push.w += *lift++;
    // The metric terms are not linear. One predictor gives them to second order at the new time.
    const Vector<Real> predicted = response(push + forces.metric(carried));
    const Vector<Real> x = response(push + forces.metric(predicted));
    velocity.set(i, x);
    entropy.set(i, forces.entropy.implicit_half(s, x.w));
  });
  velocity.u.wrap(count_);
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::subtract_gradient(const Field<float>& potential,
                                                           double factor, int k, int j) const {
  const Forces<Real> forces(shell_, medium_, k, j, dt_ / 2);
  const Response<Real> response(shell_, implicit_, k, j);
  const Gradient<Real, float> gradient(shell_, potential, k, j, -factor);
  const VectorRow<Real> velocity(fields_.now, k, j);
  const auto entropy = fields_.now.row(k, j, entropy_component);
  for_each_pack<Real>(
      count_,
      [&](int i) {
        const Vector<Real> change = response(gradient[i]);
        velocity.set(i, velocity[i] + change);
        entropy.set(i, entropy[i] + forces.entropy.implicit_half(splat<Real>(0), change.w));
      },
      fields_.now.template above<4>(k, j), potential.above<1>(k + 1, j));
  velocity.u.wrap(count_);
  if (count_ % lanes<Real> == 0) return;
  for (const Row<Real>& row : {velocity.v, velocity.w, entropy}) row.wrap(count_);
}

template <class Real>
[[gnu::flatten]] void StepKernels<Real>::add_pressure(const Field<float>& potential, double factor,
                                                      bool first, int k, int j) const {
  const auto last = fields_.pressure.row(k, j);
  const auto out = fields_.pressure_before.row(k, j);
  for_each_pack<Real>(
      count_,
      [=, trend = splat<Real>(trend_), weight = splat<Real>(factor),
       increment = potential.row(k, j)](int i) {
        out.set(i, (first ? last[i] + trend * (last[i] - out[i]) : out[i]) +
                       weight * increment.as<Real>(i));
      },
      fields_.pressure.template above<1>(k, j), fields_.pressure_before.template above<1>(k, j));
  out.wrap(count_);
}

template class StepKernels<float>;
template class StepKernels<double>;

}  // namespace stiles::iles
