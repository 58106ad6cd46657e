// The Lorentz force, as the transpose of the centred induction: its work is exactly what that takes
// from the field's energy. It includes the magnetic pressure.
#pragma once

#include "iles/magnetic/axis.hpp"
#include "iles/magnetic/edge_planes.hpp"
#include "iles/stencil_forces.hpp"

namespace stiles::iles {

template <class Real>
class LorentzForce {
 public:
  LorentzForce(const FaceGrid& faces, const Block& block);

  /// Adds the acceleration by a field that has its ghosts, and is in units of an Alfvén speed at
  /// the shell's unit of density. Returns the CrossingRate of Alfvén waves in the block.
  double add(const Field<Real>& field, Rates<Real> rates);

 private:
  struct Rings {
    EdgePlanes<Real> currents;  // through each edge, times the edge's length
    Field<Real> forces;         // of each edge, along the two directions across it
  };

  void add_band(const Field<Real>& field, const Block& band, Rings& rings, Rates<Real> rates,
                CrossingRate<Real>& crossing) const;
  template <int c>
  void make_forces(const Field<Real>& field, bool is_inner, int k, int j, Rings& rings) const;
  template <int d>
  void gather(const Field<Real>& forces, int k, int j, Field<Real>& rates) const;

  const FaceGrid& faces_;
  Tiles tiles_;
  Axis<Real> axis_;
  std::vector<Rings> rings_;  // for each tile
};

}  // namespace stiles::iles
