#include "core/decomposition.hpp"

#include <fmt/format.h>

#include <optional>

#include "core/error.hpp"

namespace stiles {
namespace {

/// The inverse of `share`.
int part_holding(int count, int parts, int index) {
  return static_cast<int>(((index + 1LL) * parts - 1) / count);
}

std::optional<Layout> best_layout(GridSize grid, int ranks) {
  const auto fits = [](int count, int parts) { return parts == 1 || count >= 2 * parts; };
  // A sweep repeats the work of about three rows and planes at a block's edges.
  const auto largest = [](int count, int parts) { return (count + parts - 1) / parts + 3; };
  const auto work = [&](Layout layout) {
    return largest(grid.radius, layout.radius) * largest(grid.latitude, layout.latitude);
  };
  std::optional<Layout> best;
  for (int parts = 1; parts <= ranks; ++parts) {
    const Layout layout{parts, ranks / parts};
    if (layout.ranks() == ranks && fits(grid.radius, layout.radius) &&
        fits(grid.latitude, layout.latitude) && (!best || work(layout) < work(*best))) {
      best = layout;
    }
  }
  return best;
}

}  // namespace

int Layout::owner(GridSize grid, int k, int j) const {
  return part_holding(grid.radius, radius, k) * latitude + part_holding(grid.latitude, latitude, j);
}

Layout largest_layout(GridSize grid, int most) {
  while (!best_layout(grid, most)) --most;
  return *best_layout(grid, most);
}

Layout choose_layout(GridSize grid, int ranks) {
  const Layout layout = largest_layout(grid, ranks);
  if (layout.ranks() == ranks) {
    constexpr int enough_latitudes = 32;
    for (int parts = 1; parts < layout.radius; ++parts) {
      if (ranks % parts == 0 && grid.latitude >= enough_latitudes * (ranks / parts))
        return {parts, ranks / parts};
    }
    return layout;
  }
  throw InputError(fmt::format(
      "{} ranks do not fit a grid of {} radii and {} latitudes: each rank needs at least 2 of "
      "each. The largest count below it that fits is {}.",
      ranks, grid.radius, grid.latitude, layout.ranks()));
}

}  // namespace stiles
