// How much a run writes.
#pragma once

#include "app/run/schedule.hpp"
#include "io/config/config.hpp"
#include "io/run/snapshot.hpp"

namespace stiles {

/// With the one at the end.
inline double count_snapshots(const Config& config) {
  const Schedule schedule{config.output.snapshots_from, config.output.snapshot_every};
  return schedule.passed(config.end_time * (1 - 1e-9)) + 1;
}

inline double run_disk_bytes(const Config& config) {
  // While one is written there are three checkpoints, each about three times a snapshot.
  constexpr double snapshots_in_checkpoints = 9;
  Config plain = config;
  plain.numerics.record_tendencies = false;
  return count_snapshots(config) * snapshot_bytes(config) +
         snapshots_in_checkpoints * snapshot_bytes(plain);
}

}  // namespace stiles
