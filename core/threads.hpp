// The threads of one rank. No result depends on how many there are.
#pragma once

#include <functional>

namespace stiles {

/// How many threads the objects that are made from now on share their work among. It starts as 1.
int thread_count();
void set_thread_count(int count);

/// Calls `work(0)` to `work(parts − 1)` side by side, and returns when all have ended. The parts
/// have the caller's floating-point modes. They must not wait for each other, call MPI, or call
/// this function. If any throws, so does this.
void in_parallel(int parts, const std::function<void(int part)>& work);

}  // namespace stiles
