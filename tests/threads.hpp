// A number of threads for the solvers that a test makes.
#pragma once

#include "core/threads.hpp"

namespace stiles::testing {

class WithThreads {
 public:
  explicit WithThreads(int count) { set_thread_count(count); }
  ~WithThreads() { set_thread_count(1); }
  WithThreads(const WithThreads&) = delete;
  WithThreads& operator=(const WithThreads&) = delete;
};

}  // namespace stiles::testing
