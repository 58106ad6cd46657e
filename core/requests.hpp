// Messages that are on their way.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/communicator.hpp"

namespace stiles {

/// Declare it after the buffers of its messages: it waits for them when it goes.
class Requests {
 public:
  ~Requests();

  void send(const Communicator& ranks, std::span<const std::byte> bytes, int to, int tag);
  void receive(const Communicator& ranks, std::span<std::byte> bytes, int from, int tag);
  /// Lets MPI move them on, which it may do only inside its calls.
  void progress();
  void wait();

 private:
  std::vector<MPI_Request> pending_;
};

}  // namespace stiles
