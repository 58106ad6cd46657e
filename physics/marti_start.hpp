#pragma once

#include "physics/equations.hpp"
#include "physics/solver.hpp"

namespace stiles {

/// The flow, the temperature and the field with which the dynamo of Marti et al. 2014 starts. Their
/// units are η/R, twice the entropy drop, and √(8πρηΩ). `mesh` must outlive the result.
FlowSource marti_start(const Mesh& mesh, Block block, const Equations& equations);

}  // namespace stiles
