#include "io/run/series/window_snapshots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "io/netcdf/checksum.hpp"
#include "io/run/series/series_means.hpp"

namespace stiles {

WindowSnapshots::WindowSnapshots(const RunFolder& folder, const std::string& text,
                                 const Config& config, double last_time) {
  std::vector<std::pair<std::size_t, std::string>> unreadable;  // with the count of those before
  for (const std::int64_t step : folder.snapshots().steps()) {
    const std::filesystem::path path = folder.snapshots().path(step);
    try {
      const Snapshot snapshot(path);
      if (!(snapshot.clock().time > (all.empty() ? -never : all.back().time))) {
        snapshot.file().refuse("its time is not after that of the snapshot before it");
      }
      all.push_back({path, snapshot.clock().time});
    } catch (const InputError& error) {
      unreadable.emplace_back(all.size(), error.what());
    }
  }
  if (!all.empty()) last_time = std::max(last_time, all.back().time);
  try {
    if (config.background.is_driven()) {
      accelerated_until = stiles::accelerated_until(Series(folder.series_path()));
    }
  } catch (const InputError& error) {
    warnings.push_back(
        fmt::format("it is unknown whether the window holds accelerated time: {}", error.what()));
  }
  window = parse_window(text, last_time, config, accelerated_until);
  std::ranges::copy(window_warnings(text, last_time, config, accelerated_until),
                    std::back_inserter(warnings));
  std::ranges::copy_if(all, std::back_inserter(within),
                       [&](const TimedSnapshot& one) { return window.contains(one.time); });
  for (const auto& [before, fault] : unreadable) {
    const bool early = before < all.size() && all[before].time <= window.begin;
    const bool late = before > 0 && all[before - 1].time >= window.end &&
                      (before < all.size() || window.end < all.back().time);
    if (!early && !late) faults.push_back(fault);
  }
}

CheckedSnapshot::CheckedSnapshot(const std::filesystem::path& path, const Mesh& mesh,
                                 bool verifies_checksums)
    : snapshot_(path), verifies_checksums_(verifies_checksums) {
  const Mesh& own = snapshot_.mesh();
  if (own.size() != mesh.size() || own.radius != mesh.radius) {
    snapshot_.file().refuse("its grid is not that of the window's first snapshot");
  }
}

void CheckedSnapshot::read(const std::string& name, Range radii, std::span<double> values) {
  const NetcdfReader& file = snapshot_.file();
  const GridSize grid = snapshot_.mesh().size();
  const auto slab = [&](Range some) { return slab_of({some, {0, grid.latitude}, grid.longitude}); };
  const hdf5::Shape shape = slab({0, grid.radius}).count;
  Tally& tally = tallies_[name];
  if (tally.radii == 0 && file.shape(name) != shape) file.refuse(name + " is not on its grid");
  file.read(name, slab(radii), values);
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
    file.refuse(name + " is not finite");
  }
  tally.radii += radii.size();
  if (!verifies_checksums_) return;
  tally.checksum += partial_checksum(shape, slab(radii), values);
  if (tally.radii < grid.radius) return;
  const std::optional<std::string> stored = file.text(checksum_attribute, name);
  if (stored && *stored != fmt::format("{:016x}", tally.checksum)) {
    file.refuse(name + " does not match its checksum (--skip-checksums allows an edited file)");
  }
}

double recorded_step(const Snapshot& snapshot) {
  return snapshot.file().has("tendency_u_r") ? snapshot.file().number("dt").value_or(0) : 0;
}

double field_lag(const Snapshot& snapshot, SolverKind solver) {
  return solver == SolverKind::mpdata ? snapshot.file().number("dt").value_or(0) / 2 : 0;
}

}  // namespace stiles
