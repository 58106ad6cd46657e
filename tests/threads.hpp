// A number of threads for the solvers that a test makes.
#pragma once

#include "core/communicator.hpp"
#include "core/thread_stress.hpp"
#include "core/threads.hpp"

namespace stiles::testing {

/// They are under stress, unless there are so many ranks that it would take too long.
class WithThreads {
 public:
  explicit WithThreads(int count) {
    set_thread_count(count);
    stress_threads(Communicator().size() <= 2);
  }
  ~WithThreads() {
    set_thread_count(1);
    stress_threads(false);
  }
  WithThreads(const WithThreads&) = delete;
  WithThreads& operator=(const WithThreads&) = delete;
};

}  // namespace stiles::testing
