// The pseudo-spectral anelastic solver, with explicit viscosity and diffusivity.
#pragma once

#include <memory>

#include "core/communicator.hpp"
#include "physics/solver.hpp"
#include "twin/setup.hpp"

namespace stiles::twin {

/// Throws InputError if the ranks do not fit the grid.
std::unique_ptr<Solver> make_spectral_solver(const SpectralSetup& setup, const Communicator& ranks);

/// What the physics allows an adaptive step, however weak the flow.
double spectral_step_limit(const SpectralSetup& setup);

/// An estimate of the bytes that the solver's arrays take, summed over `ranks` ranks.
double spectral_solver_bytes(const SpectralSetup& setup, int ranks, int threads);

}  // namespace stiles::twin
