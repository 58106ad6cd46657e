// Forces that read a node's neighbours. The sweep of advection has no ghosts to spare for them, so
// they are summed into a field of their own first, with its own exchange.
#pragma once

#include <memory>

#include "core/tiles.hpp"
#include "iles/flow_layout.hpp"

namespace stiles::iles {

/// The sum of the forces. A force opens every row of the block before it adds to it. The first
/// force thus clears the rows while it has them in cache.
template <class Real>
struct Rates {
  Field<Real>& sum;
  bool is_first = true;

  void open(int k, int j) const {
    if (is_first) std::fill_n(sum.row(k, j).data, sum.components() * sum.stride() - 1, Real{0});
  }
};

template <class Real>
class StencilForce {
 public:
  virtual ~StencilForce() = default;

  /// Adds to the block of `rates` what it gives each component of the flow in a second, over a step
  /// `dt` that follows one of `last_dt`. `flow` has its ghosts from other ranks, but none beyond
  /// poles and walls. A step may be tried again, so this must change no state. Returns the Courant
  /// number that it gives the step on this rank. Collective.
  virtual double add_rates(const Field<Real>& flow, double dt, double last_dt,
                           Rates<Real> rates) = 0;
  /// How many of the flow's components it changes, counted from the first.
  virtual int components() const { return flow_components; }
  /// The step that was last tried stands.
  virtual void accept() {}
};

template <class Real>
class StencilForces {
 public:
  /// For a field with these components.
  explicit StencilForces(const Decomposition& parts,
                         std::vector<Kind> kinds = {flow_kinds.begin(), flow_kinds.end()})
      : parts_(parts), kinds_(std::move(kinds)), tiles_(parts.block) {}

  /// `force` must outlive it.
  void add(StencilForce<Real>& force);
  /// Sums the forces, and fills the ghosts of the sum. Returns this rank's Courant number.
  double evaluate(const Field<Real>& flow, double dt, double last_dt);
  void accept();
  /// That sum; null without forces.
  const Field<Real>* rates() const { return forces_.empty() ? nullptr : &rates_; }

 private:
  const Decomposition& parts_;
  std::vector<Kind> kinds_;
  Tiles tiles_;
  std::vector<StencilForce<Real>*> forces_;
  Field<Real> rates_;
  std::unique_ptr<HaloExchange<Real>> halo_;
};

}  // namespace stiles::iles
