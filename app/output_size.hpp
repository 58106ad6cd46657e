// How much a run writes.
#pragma once

#include "app/schedule.hpp"
#include "io/config.hpp"
#include "io/snapshot.hpp"

namespace stiles {

/// With the one at the end.
inline double count_snapshots(const Config& config) {
  const Schedule schedule{config.output.snapshots_from, config.output.snapshot_every};
  return schedule.passed(config.end_time * (1 - 1e-9)) + 1;
}

inline double run_disk_bytes(const Config& config) {
  // While one is written there are three checkpoints, each about three times a snapshot.
  constexpr double snapshots_in_checkpoints = 9;
  return count_snapshots(config) * snapshot_bytes(config.grid, config.numerics.record_tendencies) +
         snapshots_in_checkpoints * snapshot_bytes(config.grid);
}

}  // namespace stiles
