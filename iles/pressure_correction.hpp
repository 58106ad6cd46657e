// The last part of a step: the pressure that frees the new flow of divergence.
#pragma once

#include "elliptic/pressure_solver.hpp"
#include "iles/step_kernels.hpp"
#include "physics/solver.hpp"

namespace stiles::iles {

template <class Real>
class PressureCorrection {
 public:
  /// `tolerance` is on max |dt div(ρu)/ρ| of `flow`.
  PressureCorrection(const Mesh& mesh, const Shell& shell, const Decomposition& parts,
                     Field<Real>& flow, double tolerance, int max_iterations);

  /// Where a step puts dt div(ρu)/ρ.
  Field<float>& divergence() { return solver_.right_hand_side(); }

  /// Corrects the flow and the pressure, from that and its maximum in `report`. The flow's `ghosts`
  /// may still be on their way: it closes their exchange when it needs them.
  void finish_step(const StepKernels<Real>& step, HaloExchange<Real>& ghosts, StepReport& report) {
    remove_divergence(step, &ghosts, report);
  }
  /// Corrects a flow that has its ghosts, as far as a step of `dt` needs. `still` has no forces.
  void project(const StepKernels<Real>& still, double dt);

 private:
  /// Sets `factor` times the flow's divergence, and returns its largest magnitude on this rank.
  double load_divergence(double factor);
  /// Without `ghosts`, there is no step and thus no pressure.
  void remove_divergence(const StepKernels<Real>& step, HaloExchange<Real>* ghosts,
                         StepReport& report);
  static double least_reduction(const StepReport& report);
  void solve(const StepKernels<Real>& step, StepReport& report, int round);
  double apply(const StepKernels<Real>& step, double unit, double dt, bool with_pressure,
               bool first);

  const Mesh& mesh_;
  const Shell& shell_;
  Communicator ranks_;
  Tiles tiles_;
  Field<Real>& flow_;
  double tolerance_;
  int max_iterations_;
  PressureSolver solver_;
};

}  // namespace stiles::iles
