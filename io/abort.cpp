#include "io/abort.hpp"

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "core/timers.hpp"

namespace stiles {

int running_ranks() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0 ? Communicator().size() : 1;
}

void print_error(const std::string& message) {
  std::fputs(("stiles: error: " + message + "\n").c_str(), stderr);
}

void abort_all_ranks(const std::string& message) {
  print_error(message);
  if (running_ranks() > 1) MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  std::_Exit(EXIT_FAILURE);
}

bool all_ranks_arrive(const Communicator& ranks, double patience) {
  if (ranks.size() == 1) return true;
  MPI_Request request = MPI_REQUEST_NULL;
  check_mpi(MPI_Ibarrier(ranks.handle(), &request));
  if (std::isinf(patience)) {
    check_mpi(MPI_Wait(&request, MPI_STATUS_IGNORE));
    return true;
  }
  int arrived = 0;
  for (const double start = wall_seconds(); arrived == 0 && wall_seconds() < start + patience;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    check_mpi(MPI_Test(&request, &arrived, MPI_STATUS_IGNORE));
  }
  return arrived != 0;
}

}  // namespace stiles
