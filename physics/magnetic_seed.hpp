// The field of a start that brings none.
#pragma once

#include "physics/magnetism.hpp"
#include "physics/solver.hpp"

namespace stiles {

/// The three components on a block, as dense arrays in the order of magnetic_variables().
using NodalField = std::array<std::vector<double>, 3>;

/// The source's field, or the seed if that is zero everywhere. Collective.
///
/// The seed is smooth, free of divergence, and the same function of place on every grid. The noise
/// has degrees up to 8 and vanishes on the walls; the dipole is axial, and suits the walls.
NodalField first_field(const FlowSource& source, const Magnetism& magnetism, const Mesh& mesh,
                       const Block& block, const Communicator& ranks);

}  // namespace stiles
