// Turns a square of values, so that what lay along a pack lies across packs.
#pragma once

#include "core/simd.hpp"

namespace stiles {

template <class Real>
using PackSquare = std::array<Pack<Real>, lanes<Real>>;

template <int size, class Real, int... lane>
[[gnu::always_inline]] inline void swap_blocks(Pack<Real>& upper, Pack<Real>& lower,
                                               std::integer_sequence<int, lane...> /*lanes*/) {
  const Pack<Real> first(upper.data), second(lower.data);
  upper.data =
      shuffled<((lane & size) != 0 ? lanes<Real> + lane - size : lane)...>(first, second).data;
  lower.data =
      shuffled<((lane & size) != 0 ? lanes<Real> + lane : lane + size)...>(first, second).data;
}

/// Each stage swaps the blocks of `size` × `size` values that lie off the diagonal of a larger one.
template <class Real, int size = 1>
[[gnu::always_inline]] inline void transpose(PackSquare<Real>& square) {
  constexpr int count = lanes<Real>;
#pragma GCC unroll 8
  for (int pair = 0; pair < count / 2; ++pair) {
    Pack<Real>& upper = square[pair / size * 2 * size + pair % size];
    swap_blocks<size>(upper, (&upper)[size], std::make_integer_sequence<int, count>());
  }
  if constexpr (2 * size < count) transpose<Real, 2 * size>(square);
}

}  // namespace stiles
