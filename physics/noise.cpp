#include "physics/noise.hpp"

namespace stiles {
namespace {

/// Output number `index` of the SplitMix64 generator (Steele, Lea and Flood 2014).
std::uint64_t split_mix(std::uint64_t seed, std::uint64_t index) {
  std::uint64_t z = seed + (index + 1) * 0x9e3779b97f4a7c15U;
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31U);
}

}  // namespace

FlowSource entropy_noise(GridSize grid, Block block, double amplitude, std::uint64_t seed) {
  return [=](Variable variable, std::span<double> values) {
    std::ranges::fill(values, 0.0);
    if (variable != Variable::entropy) return;
    const Block whole = Block::whole(grid);
    const std::uint64_t stream = split_mix(seed, 0);
    for_each_row(block, [&](int k, int j) {
      for (int i = 0; i < block.longitudes; ++i) {
        const std::uint64_t bits = split_mix(stream, whole.row_offset(k, j) + i) >> 11U;
        values[block.row_offset(k, j) + i] = amplitude * (static_cast<double>(bits) * 0x1p-52 - 1);
      }
    });
  };
}

}  // namespace stiles
