// The split of the kinetic energy that some benchmarks publish.
#pragma once

#include "core/communicator.hpp"
#include "physics/solver.hpp"
#include "twin/setup.hpp"

namespace stiles::twin {

/// ∫ ρ̄u²/2 dV of the toroidal flow of a spectral solver with this `setup`. Collective.
double toroidal_energy(Solver& solver, const SpectralSetup& setup, const Communicator& ranks);

}  // namespace stiles::twin
