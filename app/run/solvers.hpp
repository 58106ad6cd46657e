// The one place that knows which solvers there are.
#pragma once

#include <memory>

#include "core/communicator.hpp"
#include "io/config/config.hpp"
#include "physics/solver.hpp"

namespace stiles {

/// Throws InputError if the grid does not fit the ranks, or their memory.
std::unique_ptr<Solver> make_solver(const Config& config, const Communicator& ranks);

/// An estimate of the bytes of memory that a run takes, summed over its ranks. Throws InputError if
/// the grid does not fit them.
double run_memory_bytes(const Config& config, int ranks);

}  // namespace stiles
