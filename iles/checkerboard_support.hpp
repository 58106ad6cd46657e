// Keeps a checkerboard out of the entropy of a stable layer.
//
// Convection leaves a zigzag along the meridian in the longitude mean of the pressure, which the
// centred horizontal gradient cannot see. Something must bear its weight where the layer begins.
// Left alone, the entropy does, and zigzags too. Damping that would let the pressure's zigzag into
// the layer, and stir it. So a radial force bears the weight instead, as a wall would.
#pragma once

#include "iles/forces.hpp"
#include "iles/stencil_forces.hpp"
#include "physics/solver.hpp"

namespace stiles::iles {

/// Each step splits the mean entropy plus the support anew. The support gets the sixth difference
/// along the meridian: all of a wave of two cells, and 0.3% of one of eight. The buoyancy of the
/// sum does not change, nor does a sphere's mean.
template <class Real>
class CheckerboardSupport final : public StencilForce<Real> {
 public:
  CheckerboardSupport(const Shell& shell, const Medium& medium, const Decomposition& parts);

  /// Whether there is convection, and a plane whose gravity waves are faster than its growth.
  bool is_needed() const { return planes_ > 0; }
  double add_rates(const Field<Real>& flow, double dt, double last_dt, Rates<Real> rates) override;
  void accept() override { std::swap(support_, next_); }
  void add_state(State& state);

 private:
  /// The sum on whole meridians, as [one of `planes_`][latitude].
  std::vector<double> gather_sum(const Field<Real>& flow) const;
  /// DᵀD, with the third differences D that fit between the poles.
  double zigzag(std::span<const double> meridian, int j) const;

  const Shell& shell_;
  const Medium& medium_;
  const Decomposition& parts_;
  Tiles tiles_;
  int planes_ = 0;                      // that get the support
  std::vector<int> place_;              // of each plane among them, or −1
  std::vector<double> support_, next_;  // as an entropy, for each row of the block
};

}  // namespace stiles::iles
