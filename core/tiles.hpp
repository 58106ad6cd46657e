// A rank's block, cut into a tile for each of its threads.
#pragma once

#include <utility>
#include <vector>

#include "core/grid.hpp"
#include "core/threads.hpp"

namespace stiles {

class Tiles {
 public:
  /// There are fewer than `most` if the block is too small to leave two planes and rows in each.
  explicit Tiles(const Block& block, int most = thread_count());

  const Block& block() const { return block_; }
  int count() const { return static_cast<int>(tiles_.size()); }
  const Block& operator[](int part) const { return tiles_[part]; }
  /// A tile, with its share of so many layers of ghosts around the block.
  Block with_ghosts(int part, int layers) const;

  /// Cores may differ in speed, and rows in cost. This moves the cuts in latitude so that the tiles
  /// take equally long, as judged by the last calls of run(). Returns whether any moved.
  bool balance();
  /// `make(reach)` for each tile: the scratch space of its thread, for all rows that it may get.
  template <class Make>
  auto one_each(Make make) const {
    std::vector<decltype(make(block_))> all;
    all.reserve(reaches_.size());
    for (const Block& reach : reaches_) all.push_back(make(reach));
    return all;
  }

  /// Calls `work(part)` for each tile, in parallel.
  void run(const std::function<void(int part)>& work) const;
  /// The same, and returns the largest result.
  double largest(const std::function<double(int part)>& work) const;

  /// Calls `work(k, j)` for each row, in parallel.
  template <class Work>
  void for_each_row(Work work) const {
    run([&](int part) { stiles::for_each_row(tiles_[part], work); });
  }
  /// The sums of `width` numbers over the rows, which `terms(k, j, numbers)` writes. They are added
  /// in the order of the rows, so the round-off does not depend on the tiles.
  template <class Terms>
  std::vector<double> sum_over_rows(int width, Terms terms) const {
    std::vector<std::vector<double>> rows(tiles_.size());
    run([&](int part) {
      std::vector<double> own(std::size_t{1} * width * tiles_[part].rows());
      stiles::for_each_row(tiles_[part], [&, next = own.data()](int k, int j) mutable {
        terms(k, j, std::exchange(next, next + width));
      });
      rows[part] = std::move(own);
    });
    return add_in_order(width, rows);
  }

 private:
  std::vector<double> add_in_order(int width, const std::vector<std::vector<double>>& rows) const;

  Block block_;
  int across_ = 1;  // tiles from south to north
  std::vector<Block> tiles_, reaches_;
  mutable std::vector<double> seconds_;
  mutable int runs_ = 0;
};

}  // namespace stiles
