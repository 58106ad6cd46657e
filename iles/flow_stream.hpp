// What a step does to each row as it enters and leaves the sweep of advection.
#pragma once

#include "iles/divergence_meter.hpp"
#include "iles/tendencies.hpp"
#include "iles/wall_mixing.hpp"

namespace stiles::iles {

/// What the streams of all tiles write.
template <class Real>
struct StreamTargets {
  Field<Real>& next;
  Field<float>& divergence;
  HaloExchange<Real>* ghosts;  ///< an open exchange that is offered each row, or null
  Tendencies<Real>* tendencies;
  bool mixes_walls;
};

/// Builds one tile of `next` up to the pressure solve, whose right-hand side it sets.
template <class Real>
class alignas(cache_line) FlowStream final : public mpdata::Stream<Real, flow_components> {
  using Flow = typename StepKernels<Real>::Flow;

 public:
  FlowStream(const Shell& shell, const StepKernels<Real>& step, const Block& tile,
             Field<Real>& mid_step_w, StreamTargets<Real> targets)
      : shell_(shell),
        step_(step),
        tile_(tile),
        inner_(tile.widened(-1)),
        mid_step_w_(mid_step_w),
        to_(targets),
        meter_(shell, targets.next, step.dt()),
        lift_(padded<Real>(tile.longitudes) / lanes<Real>, splat<Real>(0)) {}

  void supply(mpdata::RowIndex at, Flow* psi, mpdata::Node<Real, 3>* flux) override {
    step_.explicit_half(at.k, at.j, mid_step_w_, psi, flux);
  }

  void receive(mpdata::RowIndex at, const Flow* psi) override {
    const auto [k, j] = at;
    if (to_.tendencies != nullptr) to_.tendencies->record(step_, k, j, mid_step_w_, psi);
    step_.implicit_half(k, j, mid_step_w_, psi, lift_.data());
    if (mixes_with_next(k - 1)) {
      for (const int c : {east, north})
        mix_at_wall(shell_, k - 1, j, to_.next, c, Kind::horizontal);
      mix_at_wall(shell_, k - 1, j, to_.next, entropy_component, Kind::scalar);
      offer(k - 1, j);
    }
    if (!mixes_with_next(k)) offer(k, j);
    // This is the last row whose neighbours are all done, wherever the sweep's bands end.
    if (inner_.contains(k - 1, j - 1)) meter_.measure_into(to_.divergence, k - 1, j - 1);
  }

  mpdata::Wanted<Real> wanted() const override { return step_.wanted(); }

  /// Adds the divergence at the tile's edges, once `next` has their neighbours. Returns the tile's
  /// max |dt div(ρu)/ρ|.
  double finish() {
    for_each_row(tile_, [&](int k, int j) {
      if (!inner_.contains(k, j)) meter_.measure_into(to_.divergence, k, j);
    });
    return meter_.largest();
  }

 private:
  /// A tile has two planes at least, so both planes of a pair are its own.
  bool mixes_with_next(int k) const {
    return to_.mixes_walls && (k == 0 || k == shell_.grid.radius - 2);
  }
  void offer(int k, int j) {
    if (to_.ghosts != nullptr) to_.ghosts->offer(to_.next, k, j);
  }

  const Shell& shell_;
  const StepKernels<Real>& step_;
  Block tile_;
  Block inner_;
  Field<Real>& mid_step_w_;
  StreamTargets<Real> to_;
  DivergenceMeter<Real> meter_;
  AlignedVector<Pack<Real>> lift_;
};

}  // namespace stiles::iles
