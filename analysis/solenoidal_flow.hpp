// Takes the divergence out of a flow that has none only on the MPDATA solver's own stencil. In
// harmonics it has some, on which the pressure would seem to do work.
#pragma once

#include <vector>

#include "analysis/harmonic_flow.hpp"
#include "core/grid.hpp"
#include "physics/background.hpp"

namespace stiles {

/// Replaces the poloidal flow by the nearest one, in kinetic energy, that has ∇·(ρ̄u) = 0 and does
/// not cross the walls.
void make_solenoidal(const Mesh& mesh, const Background& background, Truncation truncation,
                     HarmonicVector& flow);

}  // namespace stiles
