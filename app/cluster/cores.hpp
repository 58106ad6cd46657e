// How many threads a rank takes.
#pragma once

#include "core/communicator.hpp"

namespace stiles {

/// Whether mpirun or srun started this process.
bool under_mpi_launcher();
/// The cores that Open MPI's `--map-by ...:PE=N` gives each rank; 0 without it.
int mapped_cores();
/// The most threads that the environment offers a rank that a launcher starts.
int threads_under_launcher();
/// This rank's share of the cores that it may run on, that its control groups pay for and that its
/// job has; at least 1. A core's hardware threads count as one. Collective.
int cores_of_this_rank(const Communicator& ranks);
/// The same on all ranks. A `wanted` of 0 leaves the choice to the environment, the cores and the
/// size of the grid. Collective.
int choose_threads(int wanted, double points, const Communicator& ranks);

}  // namespace stiles
