// Which rank holds which circles of longitude.
#pragma once

#include "core/communicator.hpp"
#include "core/grid.hpp"

namespace stiles {

/// How many parts radius and latitude are cut into. Rank n holds radial part n / latitude.
struct Layout {
  int radius = 1;
  int latitude = 1;

  int ranks() const { return radius * latitude; }
  Block block(GridSize grid, int rank) const {
    return {share(grid.radius, radius, rank / latitude),
            share(grid.latitude, latitude, rank % latitude), grid.longitude};
  }
  int owner(GridSize grid, int k, int j) const;
};

/// The layout whose largest block is least, ghosts counted, for the largest count up to `most` that
/// leaves at least two nodes in each part of a cut.
Layout largest_layout(GridSize grid, int most);
/// The same for ranks, but with fewer cuts in radius if blocks keep 32 latitudes: those cuts cost
/// the pressure solve its transposes. If the count does not fit, throws InputError with the largest
/// that does.
Layout choose_layout(GridSize grid, int ranks);

/// The shift along a row that half a turn about the axis makes, if a circle holds `symmetry` rows.
inline int half_turn(int longitudes, int symmetry) {
  return symmetry % 2 == 0 ? 0 : longitudes / 2;
}

struct Decomposition {
  explicit Decomposition(GridSize size, const Communicator& group = Communicator(), int sectors = 1)
      : grid(size),
        symmetry(sectors),
        ranks(group),
        layout(choose_layout(size, group.size())),
        block(layout.block(size, group.rank())) {}

  GridSize grid;
  int symmetry;  ///< how often the grid's longitudes repeat around a circle
  Communicator ranks;
  Layout layout;
  Block block;
};

}  // namespace stiles
