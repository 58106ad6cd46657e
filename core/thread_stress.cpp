#include "core/thread_stress.hpp"

#include <atomic>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>

#include "core/split_mix.hpp"

namespace stiles {
namespace {

StressCounts counts;

void print_counts() {
  std::fprintf(stderr, "Threads under stress: %" PRIu64 " calls, %" PRIu64 " moved cuts\n",
               counts.calls, counts.moved_cuts);
}

bool is_asked_for() noexcept {
  if (std::getenv("STILES_STRESS_THREADS") == nullptr) return false;
  std::atexit(print_counts);
  return true;
}

std::atomic<bool> stressed = is_asked_for();

}  // namespace

bool threads_are_stressed() { return stressed.load(std::memory_order_relaxed); }

void stress_threads(bool on) { stressed.store(on, std::memory_order_relaxed); }

StressCounts& stress_counts() { return counts; }

double draw_lot() {
  static std::uint64_t drawn = 0;
  return (uniform_noise(0, drawn++) + 1) / 2;
}

}  // namespace stiles
