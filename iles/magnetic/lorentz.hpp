// The Lorentz force, as the transpose of the centred induction: its work is exactly what that takes
// from the field's energy. It includes the magnetic pressure.
#pragma once

#include "iles/magnetic/axis.hpp"
#include "iles/magnetic/polar_filter.hpp"

namespace stiles {

template <class Real>
class LorentzForce {
 public:
  LorentzForce(const FaceGrid& faces, const Block& block);

  /// Adds the acceleration by a field that has its ghosts, and is in units of an Alfvén speed at
  /// the shell's unit of density.
  void add(const Field<Real>& field, Field<Real>& rates);

 private:
  template <int c>
  void make_current(const Field<Real>& field, int k, int j);
  template <int c>
  void make_forces(const Field<Real>& field, int k, int j);
  template <int d>
  void gather(int k, int j, Field<Real>& rates) const;

  const FaceGrid& faces_;
  Block block_;
  PolarFilter<Real> filter_;
  Axis<Real> axis_;
  Field<Real> current_;  // one row of the current through each edge, times the edge's length
  Field<Real> forces_;   // a ring of each edge's force along the two directions across it
};

}  // namespace stiles
