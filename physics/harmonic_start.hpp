#pragma once

#include <vector>

#include "physics/solver.hpp"

namespace stiles {

/// A fluid at rest with the entropy amplitude (1 − x²)³ Σ Re Y_lm, where x runs from −1 to 1
/// between the walls. In a full sphere the profile is x^l (1 − x²), with x = r/R. The lists are
/// equally long, and `mesh` must outlive the result.
FlowSource entropy_harmonics(const Mesh& mesh, Block block, double amplitude,
                             const std::vector<int>& degrees, const std::vector<int>& orders);

}  // namespace stiles
