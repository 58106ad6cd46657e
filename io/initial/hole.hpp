// A start that takes a shell's fields into a full sphere.
#pragma once

#include <span>

#include "core/grid.hpp"
#include "physics/variable.hpp"

namespace stiles {

/// The mesh with each radius within the `hole` moved out to its edge, where the shell has values.
Mesh around_hole(Mesh mesh, double hole);

/// Lets those values fade towards the centre, in proportion to r. A scalar keeps its mean over the
/// sphere. The block must hold whole spheres.
void fade_in_hole(Variable variable, const Mesh& mesh, const Block& block, double hole,
                  std::span<double> values);

}  // namespace stiles
