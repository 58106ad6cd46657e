#include "core/tiles.hpp"

#include <cmath>
#include <numeric>

#include "core/decomposition.hpp"
#include "core/thread_stress.hpp"
#include "core/timers.hpp"

namespace stiles {

Tiles::Tiles(const Block& block, int most) : block_(block) {
  const GridSize size{block.radius.size(), block.latitude.size(), block.longitudes};
  const Layout layout = largest_layout(size, most);
  const auto moved = [](Range range, int by) { return Range{range.begin + by, range.end + by}; };
  for (int part = 0; part < layout.ranks(); ++part) {
    const Block tile = layout.block(size, part);
    tiles_.push_back({moved(tile.radius, block.radius.begin),
                      moved(tile.latitude, block.latitude.begin), block.longitudes});
  }
  across_ = layout.latitude;
  const int leeway = size.latitude / across_ / 4;
  for (Block reach : tiles_) {
    reach.latitude = reach.latitude.widened(leeway).within(block.latitude);
    reaches_.push_back(reach);
  }
  seconds_.resize(tiles_.size());
}

void Tiles::run(const std::function<void(int part)>& work) const {
  if (count() == 1) return work(0);
  ++runs_;
  in_parallel(count(), [&](int part) {
    const double start = wall_seconds();
    work(part);
    seconds_[part] += wall_seconds() - start;
  });
}

bool Tiles::balance() {
  constexpr int fewest_runs = 8;
  constexpr double least_seconds = 0.01;
  constexpr double damping = 0.7;  // A cut then stays until it is off by most of a row.
  if (threads_are_stressed()) {
    for (double& seconds : seconds_) seconds = std::exp2(4 * draw_lot());
  } else if (runs_ < fewest_runs || std::ranges::min(seconds_) < least_seconds) {
    return false;
  }
  std::vector<double> paces(tiles_.size());
  for (int part = 0; part < count(); ++part) {
    paces[part] = tiles_[part].latitude.size() / std::exchange(seconds_[part], 0);
  }
  runs_ = 0;
  bool has_moved = false;
  for (int part = 0; part < count(); ++part) {
    if (part % across_ == 0) continue;
    const double* first = &paces[part - part % across_];
    const double southern = std::accumulate(first, first + part % across_, 0.0) /
                            std::accumulate(first, first + across_, 0.0);
    const double fair = block_.latitude.begin + southern * block_.latitude.size();
    const int old = tiles_[part].latitude.begin;
    const int cut = std::clamp<int>(std::lround(old + damping * (fair - old)),
                                    reaches_[part].latitude.begin, reaches_[part - 1].latitude.end);
    tiles_[part - 1].latitude.end = tiles_[part].latitude.begin = cut;
    has_moved = has_moved || cut != old;
  }
  if (has_moved && threads_are_stressed()) ++stress_counts().moved_cuts;
  return has_moved;
}

Block Tiles::with_ghosts(int part, int layers) const {
  const auto extended = [layers](Range own, Range all) {
    return Range{own.begin - (own.begin == all.begin ? layers : 0),
                 own.end + (own.end == all.end ? layers : 0)};
  };
  return {extended(tiles_[part].radius, block_.radius),
          extended(tiles_[part].latitude, block_.latitude), block_.longitudes};
}

double Tiles::largest(const std::function<double(int part)>& work) const {
  std::vector<double> results(tiles_.size());
  run([&](int part) { results[part] = work(part); });
  return *std::max_element(results.begin(), results.end());
}

std::vector<double> Tiles::add_in_order(int width,
                                        const std::vector<std::vector<double>>& rows) const {
  std::vector<double> sums(width);
  for (int k = block_.radius.begin; k < block_.radius.end; ++k) {
    for (int part = 0; part < count(); ++part) {
      const Block& tile = tiles_[part];
      for (int n = 0; n < width && tile.radius.contains(k); ++n) {
        const double* first = &rows[part][width * tile.row_index(k, tile.latitude.begin) + n];
        double sum = sums[n];
        for (int j = 0; j < tile.latitude.size(); ++j) sum += first[j * width];
        sums[n] = sum;
      }
    }
  }
  return sums;
}

}  // namespace stiles
