#include "physics/noise.hpp"

#include "core/split_mix.hpp"

namespace stiles {

FlowSource entropy_noise(GridSize grid, Block block, double amplitude, std::uint64_t seed,
                         int symmetry) {
  return [=](Variable variable, std::span<double> values) {
    std::ranges::fill(values, 0.0);
    if (variable != Variable::entropy) return;
    const Block whole = Block::whole(grid);
    const std::uint64_t stream = split_mix(seed, 0);
    for_each_row(block, [&](int k, int j) {
      for (int i = 0; i < block.longitudes; ++i) {
        values[block.row_offset(k, j) + i] =
            amplitude *
            uniform_noise(stream, whole.row_offset(k, j) + i % (grid.longitude / symmetry));
      }
    });
  };
}

}  // namespace stiles
