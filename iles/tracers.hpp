// The scalars beside the entropy. Each takes a sweep of its own before that of the flow, with the
// same face fluxes, and is treated as the entropy is in all else.
#pragma once

#include <optional>
#include <vector>

#include "iles/diffusion/diffusion_force.hpp"
#include "iles/mpdata_solver.hpp"
#include "iles/step_kernels.hpp"

namespace stiles::iles {

template <class Real>
class Tracers {
 public:
  /// It keeps its values in `fields`. All arguments must outlive it.
  Tracers(const MpdataSetup& setup, const Shell& shell, const Medium& medium,
          const Decomposition& parts, FlowFields<Real>& fields);

  void start(const FlowSource& source, const Mesh& mesh);
  /// Builds `tracers_next`, but for the new w in the ambient term. It changes no state.
  void advect(const StepKernels<Real>& step, double last_dt);
  /// Takes that, once the flow has its pressure.
  void finish_step(const StepKernels<Real>& step);
  void refresh_ghosts();

  bool has(Variable variable) const { return std::ranges::count(variables_, variable) > 0; }
  void read(Variable variable, std::span<double> values) const;
  void add_diagnostics(DiagnosticSums& sums) const;
  void add_state(State& state);

 private:
  int count() const { return static_cast<int>(variables_.size()); }

  const Shell& shell_;
  const Medium& medium_;
  const Decomposition& parts_;
  FlowFields<Real>& fields_;
  bool mixes_walls_;
  Variables variables_;
  mpdata::Sweep<Real, 1> advection_;
  std::vector<Field<Real>> mid_step_w_;  // for each tile
  HaloExchange<Real> halo_;
  Field<Real> before_;  // only for the diffusion
  std::optional<DiffusionForce<Real>> diffusion_;
  StencilForces<Real> rates_;
};

}  // namespace stiles::iles
