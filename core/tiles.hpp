// A rank's block, cut into a tile for each of its threads.
#pragma once

#include <array>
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

  /// `make(tile)` for each tile: the scratch space of its thread.
  template <class Make>
  auto one_each(Make make) const {
    std::vector<decltype(make(block_))> all;
    all.reserve(tiles_.size());
    for (const Block& tile : tiles_) all.push_back(make(tile));
    return all;
  }

  /// Calls `work(part)` for each tile, in parallel.
  void run(const std::function<void(int part)>& work) const { in_parallel(count(), work); }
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
    std::vector<double> rows(std::size_t{1} * width * block_.rows());
    for_each_row([&](int k, int j) { terms(k, j, rows.data() + width * block_.row_index(k, j)); });
    std::vector<double> sums(width);
    for (int n = 0; n < width; ++n) {
      double sum = 0;
      for (std::size_t at = n; at < rows.size(); at += width) sum += rows[at];
      sums[n] = sum;
    }
    return sums;
  }

 private:
  Block block_;
  std::vector<Block> tiles_;
};

}  // namespace stiles
