// What a step does to each row as it enters and leaves the sweep of advection.
#pragma once

#include "iles/divergence_meter.hpp"
#include "iles/tendencies.hpp"

namespace stiles {

/// Builds `next` up to the pressure solve, whose right-hand side it sets, and offers its rows to
/// an open exchange of ghosts.
template <class Real>
class FlowStream final : public mpdata::Stream<Real, flow_components> {
  using Flow = typename StepKernels<Real>::Flow;

 public:
  FlowStream(const Shell& shell, const StepKernels<Real>& step, const Field<Real>& next,
             HaloExchange<Real>& ghosts, Field<float>& divergence, Tendencies<Real>* tendencies)
      : step_(step),
        next_(next),
        inner_(next.block().widened(-1)),
        ghosts_(ghosts),
        meter_(shell, next, step.dt()),
        divergence_(divergence),
        tendencies_(tendencies) {}

  void supply(mpdata::RowIndex at, Flow* psi, mpdata::Node<Real, 3>* flux) override {
    step_.explicit_half(at.k, at.j, psi, flux);
  }

  void receive(mpdata::RowIndex at, const Flow* psi) override {
    if (tendencies_ != nullptr) tendencies_->record(step_, at.k, at.j, psi);
    step_.implicit_half(at.k, at.j, psi);
    ghosts_.offer(next_, at.k, at.j);
    // This is the last row whose neighbours are all done, wherever the sweep's tiles end.
    if (inner_.contains(at.k - 1, at.j - 1)) meter_.measure_into(divergence_, at.k - 1, at.j - 1);
  }

  mpdata::Wanted<Real> wanted() const override { return step_.wanted(); }

  /// Adds the divergence at the block's edges, once `next` has the ghosts for it. Returns the
  /// block's max |dt div(ρu)/ρ|.
  double finish() {
    for_each_row(next_.block(), [&](int k, int j) {
      if (!inner_.contains(k, j)) meter_.measure_into(divergence_, k, j);
    });
    return meter_.largest();
  }

 private:
  const StepKernels<Real>& step_;
  const Field<Real>& next_;
  Block inner_;
  HaloExchange<Real>& ghosts_;
  DivergenceMeter<Real> meter_;
  Field<float>& divergence_;
  Tendencies<Real>* tendencies_;
};

}  // namespace stiles
