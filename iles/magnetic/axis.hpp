// The edge on the axis, which all cells of the row beside a pole share. Its flow and field are
// horizontal vectors, in Cartesian components.
#pragma once

#include "iles/magnetic/face_grid.hpp"

namespace stiles::iles {

template <class Real>
class Axis {
 public:
  explicit Axis(const FaceGrid& faces);

  /// The electromotive force on plane k's edge at the pole `j`, which is 0 or the count of rows.
  double electromotive_force(const Field<Real>& flow, const Field<Real>& field, int k, int j) const;
  /// The upward current density there.
  double current(const Field<Real>& field, int k, int j) const;
  /// Adds the transpose of its centred part to the acceleration of the row beside that pole.
  void add_force(const Field<Real>& field, int k, int j, Field<Real>& rates) const;

 private:
  /// A circle's means of a value, and of the value times the cosine and sine of longitude.
  struct Moments {
    double mean, cosine, sine;
  };
  struct Horizontal {
    double x, y;
  };

  Moments moments(Row<const Real> row) const;
  Horizontal field_on_axis(const Moments& eastward) const;

  const FaceGrid& faces_;
  std::vector<double> cosine_, sine_;  // of the nodes' longitudes, in whole packs
};

}  // namespace stiles::iles
