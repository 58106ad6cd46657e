// G, the mass of a cell.
#pragma once

#include <functional>
#include <vector>

#include "core/field.hpp"

namespace stiles::mpdata {

/// Ghost cells that a step needs on each side, in radius and latitude.
inline constexpr int halo_width = 3;

/// G over a block and its ghosts. It does not depend on longitude, except that a row whose zonal
/// transport is split off (see PolarRows) enters the sweep with G − swelling and leaves it with
/// G + swelling.
template <class Real>
class CellMass {
 public:
  CellMass(Block block, const std::function<double(int k, int j)>& g)
      : rows_{block.radius.widened(halo_width), block.latitude.widened(halo_width), 1},
        zeros_(padded<Real>(block.longitudes)),
        swelling_(rows_.points(), nullptr) {
    for_each_row(rows_, [&](int k, int j) { g_.push_back(static_cast<Real>(g(k, j))); });
  }

  Real g(int k, int j) const { return g_[rows_.row_offset(k, j)]; }
  Row<const Real> swelling(int k, int j) const {
    const Real* values = swelling_[rows_.row_offset(k, j)];
    return {values != nullptr ? values : zeros_.data()};
  }
  /// `values` must outlive the sweep; nullptr stands for no swelling.
  void set_swelling(int k, int j, const Real* values) {
    swelling_[rows_.row_offset(k, j)] = values;
  }

 private:
  Block rows_;
  std::vector<Real> g_;
  AlignedVector<Real> zeros_;
  std::vector<const Real*> swelling_;
};

}  // namespace stiles::mpdata
