// Stencils around an edge, written once for the three directions.
#pragma once

#include "iles/magnetic/face_grid.hpp"

namespace stiles::iles {

/// With the direction c of an edge, these two make a right-handed triple.
constexpr int first_across(int c) { return (c + 1) % 3; }
constexpr int second_across(int c) { return (c + 2) % 3; }

struct Shift {
  int i = 0;
  int j = 0;
  int k = 0;

  constexpr Shift operator+(Shift other) const { return {i + other.i, j + other.j, k + other.k}; }
};

constexpr Shift along(int direction, int steps) {
  return {direction == east ? steps : 0, direction == north ? steps : 0,
          direction == up ? steps : 0};
}

/// Gives the packs of a component at a shift from row (k, j). Only a shift to the east needs the
/// row to be wrapped.
template <Shift shift, class Real>
auto shifted(const Field<Real>& field, int component, int k, int j) {
  static_assert(shift.i >= -2 && shift.i <= 1);
  const Row<const Real> row = field.row(k + shift.k, j + shift.j, component);
  return [row, end = row.data + field.block().longitudes](int i) {
    if (shift.i >= 0 || i > 0) return row[i + shift.i];
    const Pack<Real> west = straddle<lanes<Real> - 1>(Pack<Real>(end[-1]), row[0]);
    return shift.i == -1 ? west : straddle<lanes<Real> - 1>(Pack<Real>(end[-2]), west);
  };
}

/// Calls `work<c>()` for the three directions.
template <class Work>
void for_each_direction(Work work) {
  work.template operator()<east>();
  work.template operator()<north>();
  work.template operator()<up>();
}

/// Whether a sweep over a block must compute the edge. The others lie in a wall or on the axis, or
/// are not read.
inline bool is_inner_edge(const FaceGrid& faces, const Block& block, int c, int k, int j) {
  return (c == up ? block.radius.contains(k) : faces.is_inner_face(k)) &&
         (c == north ? block.latitude.contains(j) : !faces.is_pole(j));
}

template <class Real>
void set_row(Row<Real> row, int count, double value) {
  for_each_pack<Real>(count, [&](int i) { row.set(i, splat<Real>(value)); });
}

}  // namespace stiles::iles
