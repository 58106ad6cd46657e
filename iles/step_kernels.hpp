// The parts of a step that are not advection or the pressure solve, one row at a time.
#pragma once

#include "iles/forces.hpp"
#include "mpdata/sweep.hpp"

namespace stiles::iles {

/// Layers of ghosts that the pressure needs, for its gradient in those of the flow.
inline constexpr int pressure_halo_width = mpdata::halo_width + 1;

/// The solver's fields. Pressures are p/ρ̄, and belong to the middle of a step: the one at its end
/// would ring with the period 2Δt. Between steps, all have their ghosts from other ranks.
template <class Real>
struct FlowFields {
  Field<Real> now;              ///< u, v, w and S
  Field<Real> before;           ///< the same a step earlier
  Field<Real> next;             ///< where a step builds the new flow
  Field<Real> pressure;         ///< of the last step
  Field<Real> pressure_before;  ///< of the one before; a step then builds the new one here
  const Field<Real>* stencil_rates = nullptr;  ///< of the forces with a stencil, if there are any
  std::vector<double> heating;  ///< what the entropy of each plane gains in a second of this step

  /// The scalars beside the entropy, a component each; see Tracers.
  Field<Real> tracers, tracers_next;
  /// What a stored 1 stands for: a power of two that suits the range of single precision.
  std::vector<double> tracer_units;
  std::vector<int> buoyant_tracers, ambient_tracers;
};

template <class Real>
class StepKernels {
 public:
  using Flow = mpdata::Node<Real, flow_components>;

  /// For a step `dt` that follows one of `last_dt`, which is 0 if there was none. A step of 0 has
  /// no forces. The first guess of the pressure follows `pressure_trend` times its last change.
  StepKernels(const Shell& shell, const Medium& medium, FlowFields<Real>& fields, double dt,
              double last_dt, double pressure_trend);

  double dt() const { return dt_; }
  const ImplicitForces& implicit_forces() const { return implicit_; }

  /// A ring that takes w from the explicit half of a row to its implicit half.
  static Field<Real> make_mid_step_w(const Block& tile) {
    return {tile, pressure_halo_width, 1, {.planes = mpdata::halo_width + 2}};
  }
  /// Gives `now` with the explicit half of the forces, and the face fluxes at mid-step.
  void explicit_half(int k, int j, Field<Real>& mid_step_w, Flow* forced,
                     mpdata::Node<Real, 3>* flux) const;
  /// Makes `next` from the advected flow with Crank–Nicolson's implicit half, for an extrapolated
  /// pressure. `lift` is scratch space for a row, which starts as zeros.
  void implicit_half(int k, int j, const Field<Real>& mid_step_w, const Flow* advected,
                     Pack<Real>* lift) const;
  /// The same two halves for one tracer, with `rates` of diffusion if not null. The second leaves
  /// out the new w, which is not known yet.
  void explicit_tracer_half(int tracer, int k, int j, const Field<Real>* rates,
                            Field<Real>& mid_step_w, mpdata::Node<Real, 1>* forced,
                            mpdata::Node<Real, 3>* flux) const;
  void implicit_tracer_half(int tracer, int k, int j, const Field<Real>* rates,
                            const Field<Real>& mid_step_w,
                            const mpdata::Node<Real, 1>* advected) const;
  /// Adds that part to `tracers`, once the step has ended.
  void displace_tracer(int tracer, int k, int j) const;

  /// What the halves of the flow read and write.
  mpdata::Wanted<Real> wanted() const {
    return {.supplied = {{{&fields_.now}, {&fields_.before}}},
            .received = {&fields_.next},
            .supplied_scalar = {.field = &fields_.pressure, .planes = 1},
            .received_scalar = {.field = &fields_.pressure_before, .planes = 1}};
  }

  /// Takes the response to `factor` times a potential's gradient from `now`.
  void subtract_gradient(const Field<float>& potential, double factor, int k, int j) const;
  /// Adds `factor` times a potential to the new pressure. The step's first call starts that
  /// pressure from the extrapolation.
  void add_pressure(const Field<float>& potential, double factor, bool first, int k, int j) const;

 private:
  /// Calls `kernel(i, kicked)` for each pack of a row. `kicked(c, value)` adds half a step of the
  /// forces with a stencil to a value of component c, if there are any.
  template <class Kernel>
  void for_each_kicked_pack(int k, int j, Kernel kernel) const;
  /// A function of i: what `ambient_fix_` adds to scalar n over the step.
  auto ambient_fix(int n, int k, int j, const Field<Real>& mid_step_w) const;
  /// Whether nothing but advection changes a tracer. A wall holds only one that diffuses.
  bool is_only_carried(int tracer, const Field<Real>* rates) const {
    return rates == nullptr && std::ranges::count(fields_.ambient_tracers, tracer) == 0 &&
           medium_.scalars[tracer + 1].relaxation_rate == 0;
  }
  ScalarForces<Real> tracer_forces(int tracer, int k) const {
    return {medium_, tracer + 1, k, dt_ / 2, fields_.tracer_units[tracer]};
  }
  /// Calls `add(pack, push)` with half a step of each buoyant tracer's force along a row.
  template <class Add>
  void for_each_lift(const Field<Real>& tracers, int k, int j, Add add) const;
  Pack<Real> half_step_of_heating(int k) const {
    return splat<Real>(medium_.holds(entropy_component, k) ? 0 : dt_ / 2 * fields_.heating[k]);
  }
  void face_fluxes(int k, int j, Field<Real>& mid_step_w, mpdata::Node<Real, 3>* flux) const;

  const Shell& shell_;
  const Medium& medium_;
  FlowFields<Real>& fields_;
  int count_;
  double dt_;
  double lead_;  // how far mid-step lies ahead, in units of the last step
  double trend_;
  ImplicitForces implicit_;
  /// For each scalar and plane, the weights of w below, in and above it in the change by the
  /// ambient part in the face fluxes, less that by the nodal w. The nodal term alone would feed a
  /// radial checkerboard, which the faces cannot see.
  std::vector<std::vector<std::array<Shell::Neighbour, 3>>> ambient_fix_;
};

}  // namespace stiles::iles
