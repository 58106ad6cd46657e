// Seeded numbers for property tests.
#pragma once

#include <cmath>

namespace stiles::testing {

/// In [−1, 1), from a seed and a place alone, so the same on any number of ranks.
inline double scatter(int seed, int k, int j, int i) {
  const double x = 43758.5453 * std::sin(1.7 * seed + 78.233 * k + 37.719 * j + 12.9898 * i);
  return 2 * (x - std::floor(x)) - 1;
}

}  // namespace stiles::testing
