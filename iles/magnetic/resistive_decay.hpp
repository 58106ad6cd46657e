// ∂B/∂t = −∇×(η∇×B), as one more electromotive force on the edges, so that ∇·B keeps its value.
#pragma once

#include "core/tiles.hpp"
#include "iles/magnetic/axis.hpp"
#include "iles/magnetic/edge_planes.hpp"
#include "physics/dissipation_law.hpp"

namespace stiles::iles {

/// It takes as many explicit sub-steps as the grid needs. Their length goes with the square of the
/// spacing, and so does their error. The polar filter keeps the narrow cells from setting it.
template <class Real>
class ResistiveDecay {
 public:
  ResistiveDecay(const FaceGrid& faces, const Decomposition& parts, const DissipationLaw& eta);

  /// Lets a field with ghosts decay for `interval`. The result has ghosts too, and lies in the
  /// decay's own storage until the next call. Collective.
  Field<Real>& advance(const Field<Real>& field, double interval);

 private:
  struct Rings {
    EdgePlanes<Real> currents, forces;
  };

  void take_step(const Field<Real>& before, double interval, const Block& band, Rings& rings,
                 Field<Real>& after) const;

  const FaceGrid& faces_;
  Tiles tiles_;
  HaloExchange<Real> halo_;
  Axis<Real> axis_;
  std::vector<double> on_nodes_, on_faces_;  // η over the shell's unit of length
  double fastest_rate_ = 0;
  std::vector<Rings> rings_;  // for each tile
  Field<Real> result_, spare_;
};

}  // namespace stiles::iles
