// A slow mode of the threads, in which a race shows even on a small grid and on busy cores.
//
// Ordinarily the caller of in_parallel does every part that no other thread has begun, small
// exchanges of ghosts stay on one thread, and only long runs move the cuts between tiles. Under
// stress each part has a thread of its own, and the parts run at once, forwards or backwards, by
// lot. All exchanges are shared, and the cuts move at random. Results must not change.
#pragma once

#include <cstdint>

namespace stiles {

/// It starts as on if the environment has STILES_STRESS_THREADS, and the process then prints the
/// counts when it ends.
bool threads_are_stressed();
void stress_threads(bool on);

/// What has happened under stress. Only the first thread writes it.
struct StressCounts {
  std::uint64_t calls = 0;  ///< of in_parallel, with all parts on their own threads
  std::uint64_t moved_cuts = 0;
};
StressCounts& stress_counts();

/// The next of a fixed sequence of numbers in [0, 1).
double draw_lot();

}  // namespace stiles
