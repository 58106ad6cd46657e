#include "core/tiles.hpp"

#include "core/decomposition.hpp"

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

}  // namespace stiles
