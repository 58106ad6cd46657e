#include "core/requests.hpp"

namespace stiles {

Requests::~Requests() {
  if (pending_.empty()) return;
  MPI_Waitall(static_cast<int>(pending_.size()), pending_.data(), MPI_STATUSES_IGNORE);
}

void Requests::send(const Communicator& ranks, std::span<const std::byte> bytes, int to, int tag) {
  check_mpi(MPI_Isend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, to, tag,
                      ranks.handle(), &pending_.emplace_back(MPI_REQUEST_NULL)));
}

void Requests::receive(const Communicator& ranks, std::span<std::byte> bytes, int from, int tag) {
  check_mpi(MPI_Irecv(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, from, tag,
                      ranks.handle(), &pending_.emplace_back(MPI_REQUEST_NULL)));
}

void Requests::progress() {
  int done = 0;
  check_mpi(
      MPI_Testall(static_cast<int>(pending_.size()), pending_.data(), &done, MPI_STATUSES_IGNORE));
}

void Requests::wait() {
  check_mpi(MPI_Waitall(static_cast<int>(pending_.size()), pending_.data(), MPI_STATUSES_IGNORE));
  pending_.clear();
}

}  // namespace stiles
