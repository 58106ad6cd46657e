#pragma once

#include <cstdint>

#include "physics/solver.hpp"

namespace stiles {

/// A fluid at rest, with entropy uniform in ±amplitude. Each value depends on the seed and on the
/// node's global index alone, so not on the decomposition.
FlowSource entropy_noise(GridSize grid, Block block, double amplitude, std::uint64_t seed);

}  // namespace stiles
