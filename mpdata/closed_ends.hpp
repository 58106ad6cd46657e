// Poles and walls. A sweep computes nothing beyond them, and copies the few images that it reads.
#pragma once

#include "mpdata/sweep.hpp"

namespace stiles::mpdata {

template <class Real, int width>
class ClosedEnds {
  using Tracers = Node<Real, width>;

 public:
  ClosedEnds(const Decomposition& parts, Topology topology, std::array<Kind, width> tracers)
      : grid_(parts.grid),
        half_turn_(half_turn(grid_.longitude, parts.symmetry)),
        topology_(topology),
        tracers_(tracers),
        circle_(grid_.longitude),
        twice_(grid_.longitude + padded<Real>(grid_.longitude) + lanes<Real>) {
    for (int c = 0; c < width; ++c) {
      wall_sign_[c] = static_cast<Real>(radial_image(-1, 2, Ends::closed, tracers[c]).sign);
      at_wall_[c] = 1 + wall_sign_[c];
      inside_[c] = 1;
    }
  }

  bool at_bottom(int k) const { return topology_.radius == Ends::closed && k == 0; }
  bool at_top(int k) const { return topology_.radius == Ends::closed && k == grid_.radius - 1; }
  bool at_south(int j) const { return topology_.latitude == Ends::closed && j == 0; }
  bool at_north(int j) const {
    return topology_.latitude == Ends::closed && j == grid_.latitude - 1;
  }
  bool beside_one(RowIndex at) const {
    return at_bottom(at.k) || at_top(at.k) || at_south(at.j) || at_north(at.j);
  }
  /// The part of a block that does not lie beyond an end.
  Block clipped(Block block) const {
    if (topology_.radius == Ends::closed) block.radius = block.radius.within({0, grid_.radius});
    if (topology_.latitude == Ends::closed) {
      block.latitude = block.latitude.within({0, grid_.latitude});
    }
    return block;
  }

  /// How many times a cell of plane k takes each tracer's flux through a radial face: at a wall,
  /// the mirror image of the flux doubles or cancels it.
  const Real* radial_shares(int k) const {
    return (at_bottom(k) || at_top(k) ? at_wall_ : inside_).data();
  }

  /// Fills the image of a row that lies beside a pole. `row(k, j)` finds a row.
  template <class Rows>
  void reflect_in_poles(RowIndex at, Rows row) {
    if (at_south(at.j)) turn(row(at.k, at.j), row(at.k, at.j - 1));
    if (at_north(at.j)) turn(row(at.k, at.j), row(at.k, at.j + 1));
  }
  /// Fills the row beyond one that lies in a wall, from that on its other side.
  template <class Rows>
  void reflect_in_walls(RowIndex at, Rows row) const {
    if (at_bottom(at.k)) mirror(row(at.k + 1, at.j), row(at.k - 1, at.j), 1);
    if (at_top(at.k)) mirror(row(at.k - 1, at.j), row(at.k + 1, at.j), 1);
  }

  /// Sets the velocity on the faces of `at` that lie on a pole or beyond a wall.
  template <class Rows>
  void close_velocity(RowIndex at, Rows row) const {
    const auto set = [&](RowIndex to, Direction d, RowIndex from, Real factor) {
      const Node<Real, 3>* source = row(from.k, from.j);
      Node<Real, 3>* target = row(to.k, to.j);
      for (int p = -1; p <= circle_.packs(); ++p) {
        target[p][d] = factor == 0 ? splat<Real>(0) : factor * source[p][d];
      }
    };
    if (at_south(at.j)) set(at, meridional, at, 0);
    if (at_north(at.j)) set({at.k, at.j + 1}, meridional, at, 0);
    if (at_bottom(at.k)) set(at, radial, {at.k + 1, at.j}, -1);
    if (at_top(at.k)) set({at.k + 1, at.j}, radial, at, -1);
  }

  /// The same for the tracers' fluxes, given the rows for both faces in latitude and in radius.
  void close_fluxes(RowIndex at, Tracers* south, Tracers* north, Tracers* bottom,
                    Tracers* top) const {
    if (at_south(at.j)) clear(south);
    if (at_north(at.j)) clear(north);
    if (at_bottom(at.k)) mirror(top, bottom, -1);
    if (at_top(at.k)) mirror(bottom, top, -1);
  }

  void clear(Tracers* row) const { std::fill_n(row, circle_.packs(), Tracers{}); }

 private:
  [[gnu::flatten, gnu::noinline]] void mirror(const Tracers* from, Tracers* to, Real sign) const {
    for (int p = -1; p <= circle_.packs(); ++p) {
      unrolled<width>([&](int c) { to[p][c] = sign * wall_sign_[c] * from[p][c]; });
    }
  }

  /// By half a turn, through a plain array that holds the circle twice.
  [[gnu::noinline]] void turn(const Tracers* from, Tracers* to) {
    const int count = grid_.longitude;
    const int packs = circle_.packs();
    const Row<Real> line{twice_.data()};
    for (int c = 0; c < width; ++c) {
      for (const int start : {0, count}) {
        for (int p = 0; p < packs; ++p) line.set(start + p * lanes<Real>, from[p][c]);
      }
      const Pack<Real> sign = splat<Real>(tracers_[c] == Kind::horizontal ? -1 : 1);
      for (int p = 0; p < packs; ++p) to[p][c] = sign * line[half_turn_ + p * lanes<Real>];
    }
    circle_.wrap(to);
  }

  GridSize grid_;
  int half_turn_;
  Topology topology_;
  std::array<Kind, width> tracers_;
  Circle<Real> circle_;
  std::array<Real, width> wall_sign_{}, at_wall_{}, inside_{};
  AlignedVector<Real> twice_;
};

}  // namespace stiles::mpdata
