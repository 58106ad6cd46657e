#pragma once

#include <cstdint>

#include "physics/solver.hpp"

namespace stiles {

/// A fluid at rest, with entropy uniform in ±amplitude. Each value depends on the seed and on the
/// node's global index alone, so not on the decomposition. It repeats `symmetry` times around a
/// circle.
FlowSource entropy_noise(GridSize grid, Block block, double amplitude, std::uint64_t seed,
                         int symmetry = 1);

}  // namespace stiles
