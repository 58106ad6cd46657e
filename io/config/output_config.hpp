// What a run writes, and when.
#pragma once

#include "physics/model.hpp"

namespace stiles {

struct OutputConfig {
  double series_every = seconds_per_day;
  double snapshot_every = 5 * seconds_per_day;
  double snapshots_from = 0;
  double checkpoint_every = 600;  ///< wall-clock time
};

}  // namespace stiles
