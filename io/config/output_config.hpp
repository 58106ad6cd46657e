// What a run writes, and when.
#pragma once

#include <vector>

#include "physics/model.hpp"

namespace stiles {

struct SlicesConfig {
  double every = never;
  std::vector<double> radii;  ///< of spheres, as fractions of the star's radius
  bool equator = true;
};

struct OutputConfig {
  double series_every = seconds_per_day;
  double snapshot_every = 5 * seconds_per_day;
  double snapshots_from = 0;
  double means_every = never;
  SlicesConfig slices;
  double checkpoint_every = 600;  ///< wall-clock time
};

}  // namespace stiles
