// How much a run writes.
#pragma once

#include "app/run/schedule.hpp"
#include "io/config/config.hpp"
#include "io/run/snapshot.hpp"
#include "physics/longitude_means.hpp"

namespace stiles {

/// With the one at the end.
inline double count_snapshots(const Config& config) {
  const Schedule schedule{config.output.snapshots_from, config.output.snapshot_every};
  return schedule.passed(config.end_time * (1 - 1e-9)) + 1;
}

/// Of the longitude means and the slices together.
inline double means_and_slices_bytes(const Config& config) {
  const auto records = [&](double every) {
    return every == never ? 0 : Schedule{0, every}.passed(config.end_time * (1 - 1e-9)) + 1;
  };
  const GridSize grid = config.grid;
  const SlicesConfig& slices = config.output.slices;
  const double means = 1.0 * grid.radius * grid.latitude *
                       std::ssize(LongitudeMeans(config.variables()).quantities());
  const double circles =
      1.0 * std::ssize(slices.radii) * grid.latitude + (slices.equator ? grid.radius : 0);
  const double sliced = circles * grid.longitude * std::ssize(config.variables());
  return sizeof(double) *
         (records(config.output.means_every) * means + records(slices.every) * sliced);
}

inline double run_disk_bytes(const Config& config) {
  // While one is written there are three checkpoints, each about three times a snapshot.
  constexpr double snapshots_in_checkpoints = 9;
  Config plain = config;
  plain.numerics.record_tendencies = false;
  return count_snapshots(config) * snapshot_bytes(config) +
         snapshots_in_checkpoints * snapshot_bytes(plain) + means_and_slices_bytes(config);
}

}  // namespace stiles
