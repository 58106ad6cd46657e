// OpenMP ends a parallel loop when every thread has arrived, so a run crawls as soon as another
// program takes one of its cores. Here the caller does any part whose thread has not yet begun it.
#include "core/threads.hpp"

#include <atomic>
#include <cfenv>
#include <chrono>
#include <deque>
#include <exception>
#include <memory>
#include <system_error>
#include <thread>
#include <utility>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/thread_stress.hpp"
#include "core/timers.hpp"

namespace stiles {
namespace {

int chosen_count = 1;

/// Waits for `ready` without sleeping, as waking takes longer than most waits do. Returns false
/// after `patience` seconds.
template <class Condition>
bool spin_until(Condition ready, double patience) {
  const bool naps = threads_are_stressed();  // There may then be many more threads than cores.
  const int eager_tries = naps ? 200 : 4000;
  for (int n = 0; n < eager_tries; ++n) {
    if (ready()) return true;
#ifdef __SSE2__
    __builtin_ia32_pause();
#endif
  }
  const double start = wall_seconds();
  while (!ready()) {
    if (wall_seconds() - start > patience) return false;
    naps ? std::this_thread::sleep_for(std::chrono::microseconds(20)) : std::this_thread::yield();
  }
  return true;
}

class Team {
 public:
  void run(int parts, const std::function<void(int)>& work) {
    while (std::ssize(seats_) < parts) add_seat();
    work_ = &work;
    std::fegetenv(&modes_);
    unfinished_ = parts;
    for (int part = 0; part < parts; ++part) {
      seats_[part].waiting = 1;
      seats_[part].waiting.notify_one();
    }
    for (int part = 0; part < parts; ++part) take(seats_[part]);
    while (!spin_until([&] { return unfinished_ == 0; }, 1)) continue;
    std::exception_ptr failure;
    for (Seat& seat : seats_) {
      if (seat.failure) failure = std::exchange(seat.failure, nullptr);
    }
    if (failure) std::rethrow_exception(failure);
  }

 private:
  /// A part keeps its thread from call to call, and so finds its data in that core's cache.
  struct alignas(cache_line) Seat {
    int part = 0;
    std::atomic<int> waiting = 0;
    std::exception_ptr failure;
  };

  void add_seat() {
    Seat& seat = seats_.emplace_back();
    seat.part = static_cast<int>(seats_.size()) - 1;
    if (seat.part == 0) return;
    try {
      std::thread([this, &seat] { serve(seat); }).detach();
    } catch (const std::system_error&) {
      return;  // The system allows no more threads, so this part stays with the caller.
    }
  }

  [[noreturn]] void serve(Seat& seat) {
    while (true) {
      const double seconds_before_sleep = threads_are_stressed() ? 0 : 0.005;
      if (!spin_until([&] { return seat.waiting != 0; }, seconds_before_sleep)) {
        seat.waiting.wait(0);
      }
      take(seat);
    }
  }

  void take(Seat& seat) {
    if (seat.waiting == 0 || seat.waiting.exchange(0) == 0) return;
    if (seat.part > 0) std::fesetenv(&modes_);
    try {
      (*work_)(seat.part);
    } catch (...) {
      seat.failure = std::current_exception();
    }
    --unfinished_;
  }

  std::deque<Seat> seats_;
  const std::function<void(int)>* work_ = nullptr;
  std::fenv_t modes_{};
  alignas(cache_line) std::atomic<int> unfinished_ = 0;
};

/// No part starts before all have been taken, so each has its own thread. The counters are relaxed,
/// or the thread sanitizer would take them for an order among the parts.
void run_stressed(Team& team, int parts, const std::function<void(int)>& work) {
  enum class Order { at_once, forwards, backwards };
  const auto order = static_cast<Order>(3 * draw_lot());
  std::atomic<int> taken = 0, ended = 0;
  const auto wait_for = [](const std::atomic<int>& counter, int count) {
    if (spin_until([&] { return counter.load(std::memory_order_relaxed) >= count; }, 60)) return;
    throw RunError("under stress, a part of the work found no thread");
  };
  team.run(parts, [&](int part) {
    taken.fetch_add(1, std::memory_order_relaxed);
    wait_for(taken, parts);
    if (order != Order::at_once) {
      wait_for(ended, order == Order::forwards ? part : parts - 1 - part);
    }
    const auto end = [](std::atomic<int>* count) {
      count->fetch_add(1, std::memory_order_relaxed);
    };
    const std::unique_ptr<std::atomic<int>, decltype(end)> even_if_it_throws(&ended, end);
    work(part);
  });
  ++stress_counts().calls;
}

}  // namespace

int thread_count() { return chosen_count; }

void set_thread_count(int count) { chosen_count = count; }

void in_parallel(int parts, const std::function<void(int part)>& work) {
  if (parts == 1) return work(0);
  static Team& team = *new Team;  // Its threads last as long as the process.
  threads_are_stressed() ? run_stressed(team, parts, work) : team.run(parts, work);
}

}  // namespace stiles
