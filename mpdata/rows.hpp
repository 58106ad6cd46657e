// How a sweep stores circles of longitude: all values of a pack of longitudes lie side by side. A
// stage then needs one pointer for each row, and reads it from end to end.
#pragma once

#include <vector>

#include "core/field.hpp"

namespace stiles::mpdata {

/// Layers of other ranks' cells that a step needs, in radius and latitude.
inline constexpr int halo_width = 3;

enum Direction { zonal, meridional, radial };

/// `count` quantities at one pack of longitudes. A row is an array of them, with one more at
/// either end.
template <class Real, int count>
using Node = std::array<Pack<Real>, count>;

/// Quantity `c` of a row, one longitude east of its node `p`.
template <class AnyNode>
auto east_of(const AnyNode* row, int p, int c) {
  return straddle<1>(row[p][c], row[p + 1][c]);
}

template <class AnyNode>
auto west_of(const AnyNode* row, int p, int c) {
  return straddle<AnyNode::value_type::size - 1>(row[p - 1][c], row[p][c]);
}

/// The shape of a row. The lanes beyond the circle in a last, partial pack repeat its start.
template <class Real>
class Circle {
 public:
  explicit Circle(int longitudes)
      : longitudes_(longitudes),
        packs_(padded<Real>(longitudes) / lanes<Real>),
        next_(padded<Real>(longitudes) % longitudes) {}

  int longitudes() const { return longitudes_; }
  int packs() const { return packs_; }

  /// Gives the nodes at the ends of a row the values that east_of and west_of take from them.
  template <std::size_t count>
  [[gnu::flatten]] void wrap(std::array<Pack<Real>, count>* row) const {
    const auto value = [row](unsigned i, int c) {
      return Pack<Real>(reinterpret_cast<const Real*>(&row[i / lanes<Real>][c])[i % lanes<Real>]);
    };
    unrolled<count>([&, last = longitudes_ - 1, next = next_, end = row + packs_](int c) {
      row[-1][c] = value(last, c), (*end)[c] = value(next, c);
    });
  }

  /// From the components of a Field that start with `first`. Their rows must be wrapped.
  template <std::size_t count>
  [[gnu::flatten]] void load(const Field<Real>& field, int k, int j, int first,
                             std::array<Pack<Real>, count>* row) const {
    const Row<const Real> from = field.row(k, j, first);
    for (int p = 0, end = packs_, stride = field.stride(); p < end; ++p) {
      unrolled<count>([&](int c) { row[p][c] = from[c * stride + p * lanes<Real>]; });
    }
  }
  /// The eastern, southern and lower faces, from a Field that has the faces after each node.
  void load_faces(const Field<Real>& field, int k, int j, int first, Node<Real, 3>* row) const {
    const Block held = field.block().widened(halo_width);
    const auto east = field.row(k, j, first + zonal);
    const auto south = field.row(k, std::max(j - 1, held.latitude.begin), first + meridional);
    const auto bottom = field.row(std::max(k - 1, held.radius.begin), j, first + radial);
    for_each_pack<Real>(longitudes_, [&](int i) { *row++ = {east[i], south[i], bottom[i]}; });
  }
  template <std::size_t count>
  [[gnu::flatten]] void store(const std::array<Pack<Real>, count>* row, Field<Real>& field, int k,
                              int j, int first) const {
    const Row<Real> to = field.row(k, j, first);
    const int stride = field.stride();
    for (int p = 0, end = packs_; p < end; ++p) {
      unrolled<count>([&](int c) { to.set(c * stride + p * lanes<Real>, row[p][c]); });
    }
    unrolled<count>([&](int c) { (to + c * stride).wrap(longitudes_); });
  }

 private:
  int longitudes_;
  int packs_;
  int next_;  // the longitude that follows the last pack
};

/// The last `kept` of a sequence of rows. A new row takes the place of one that was just read for
/// the last time, and is thus in cache.
template <class Real, int count>
class RowRing {
 public:
  RowRing() = default;
  /// For the rows 0 to `places` − 1, which start as zeros.
  RowRing(Circle<Real> circle, int kept, int places)
      : nodes_(std::size_t{1} * kept * (circle.packs() + 2)), starts_(places) {
    for (int n = 0; n < places; ++n) starts_[n] = n % kept * (circle.packs() + 2) + 1;
  }

  Node<Real, count>* operator[](int place) { return nodes_.data() + starts_[place]; }

 private:
  AlignedVector<Node<Real, count>> nodes_;
  std::vector<int> starts_;
};

}  // namespace stiles::mpdata
