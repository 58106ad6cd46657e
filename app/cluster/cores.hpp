// How many threads a rank takes.
#pragma once

#include "core/communicator.hpp"

namespace stiles {

/// Whether mpirun or srun started this process.
bool under_mpi_launcher();
/// The cores that this process may run on. A core's hardware threads count as one.
int usable_cores();
/// The same on all ranks. A `wanted` of 0 leaves the choice to OMP_NUM_THREADS, or else to the
/// cores and the size of the grid. Collective.
int choose_threads(int wanted, double points, const Communicator& ranks);

}  // namespace stiles
