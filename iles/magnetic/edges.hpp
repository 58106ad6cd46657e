// What the induction and the Lorentz force share: stencils around an edge, written once for the
// three directions, and a sweep over the edges.
#pragma once

#include "iles/magnetic/face_grid.hpp"

namespace stiles {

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

/// Calls `make_edges(k, j)` for the edges around a block, plane by plane, and `use(k, j)` for each
/// of its rows as soon as the edges around that are made. Two planes of edges are thus enough.
template <class Make, class Use>
void sweep_edges(const Block& block, Make make_edges, Use use) {
  for (int k = block.radius.begin; k <= block.radius.end; ++k) {
    for (int j = block.latitude.begin; j <= block.latitude.end; ++j) {
      make_edges(k, j);
      if (block.contains(k - 1, j - 1)) use(k - 1, j - 1);
    }
  }
}

/// Whether that sweep must compute the edge. The others lie in a wall or on the axis, or are not
/// read.
inline bool is_inner_edge(const FaceGrid& faces, const Block& block, int c, int k, int j) {
  return (c == up ? block.radius.contains(k) : faces.is_inner_face(k)) &&
         (c == north ? block.latitude.contains(j) : !faces.is_pole(j));
}

template <class Real>
void clear_row(Row<Real> row, int count) {
  for_each_pack<Real>(count, [&](int i) { row.set(i, splat<Real>(0)); });
}

}  // namespace stiles
