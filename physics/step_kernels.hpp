// The parts of a step that are not advection or the pressure solve, one row at a time.
#pragma once

#include "physics/forces.hpp"

namespace stiles {

/// The solver's fields. Pressures are p/ρ̄, and belong to the middle of a step: the one at its end
/// would ring with the period 2Δt.
template <class Real>
struct FlowFields {
  Field<Real> now;              ///< u, v, w and S
  Field<Real> before;           ///< the same a step earlier; a step then builds the new flow here
  Field<Real> pressure;         ///< of the last step
  Field<Real> pressure_before;  ///< of the one before; a step then builds the new one here
  Field<Real> forced;           ///< the flow with the explicit half of the forces
  Field<Real> flux;             ///< G times the Courant number, on faces, at mid-step
  Field<Real> ambient_fix;      ///< see StepKernels::face_fluxes
};

template <class Real>
class StepKernels {
 public:
  /// For a step `dt` that follows one of `last_dt`, which is 0 if there was none. A step of 0 has
  /// no forces.
  StepKernels(const Shell& shell, const Medium& medium, FlowFields<Real>& fields, double dt,
              double last_dt);

  const ImplicitForces& implicit_forces() const { return implicit_; }

  /// Sets `flux` on all faces of the row. Also sets `ambient_fix`: the change of S by the ambient
  /// entropy in those fluxes, less that by the nodal w. The nodal term alone would feed a radial
  /// checkerboard, which the faces cannot see.
  void face_fluxes(int k, int j) const;
  /// From `now` to `forced`.
  void explicit_forces(int k, int j) const;
  /// Completes the advected flow in `now` with Crank–Nicolson's implicit half, for an
  /// extrapolated pressure.
  void implicit_forces(int k, int j) const;
  /// Takes the response to `factor` times a potential's gradient from `now`.
  void subtract_gradient(const Field<Real>& potential, double factor, int k, int j) const;
  /// Adds `factor` times a potential to the new pressure, ghosts included. The step's first call
  /// starts that pressure from the extrapolation.
  void add_pressure(const Field<Real>& potential, double factor, bool first) const;

 private:
  void face_flux(Component direction, int k, int j) const;

  const Shell& shell_;
  const Medium& medium_;
  FlowFields<Real>& fields_;
  int count_;
  double dt_;
  double lead_;  // how far mid-step lies ahead, in units of the last step
  ImplicitForces implicit_;
};

}  // namespace stiles
