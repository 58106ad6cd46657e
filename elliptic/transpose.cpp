#include "elliptic/transpose.hpp"

#include <numeric>
#include <utility>

#include "core/timers.hpp"

namespace stiles {

Transpose::Pieces::Pieces(std::vector<int> all_sizes, int own)
    : sizes(std::move(all_sizes)), starts(sizes.size() + 1) {
  std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);
  sizes[own] = 0;
}

Transpose::Transpose(Communicator group, std::vector<int> first_sizes,
                     std::vector<int> second_sizes)
    : group_(std::move(group)),
      first_(std::move(first_sizes), group_.rank()),
      second_(std::move(second_sizes), group_.rank()) {}

void Transpose::exchange(const float* from, const Pieces& sent, float* to,
                         const Pieces& received) const {
  if (group_.size() == 1) return;
  const TimedPhase timed(Phase::transpose);
  for (const int size : sent.sizes) {
    if (size > 0) count_message(Phase::transpose, size * sizeof(float));
  }
  check_mpi(MPI_Alltoallv(from, sent.sizes.data(), sent.starts.data(), MPI_FLOAT, to,
                          received.sizes.data(), received.starts.data(), MPI_FLOAT,
                          group_.handle()));
}

}  // namespace stiles
