// OpenMP ends a parallel loop when every thread has arrived, so a run crawls as soon as another
// program takes one of its cores. Here the caller does any part whose thread has not yet begun it.
#include "core/threads.hpp"

#include <atomic>
#include <cfenv>
#include <deque>
#include <exception>
#include <system_error>
#include <thread>
#include <utility>

#include "core/memory.hpp"
#include "core/timers.hpp"

namespace stiles {
namespace {

int chosen_count = 1;

/// Waits for `ready` without sleeping, as waking takes longer than most waits do. Returns false
/// after `patience` seconds.
template <class Condition>
bool spin_until(Condition ready, double patience) {
  constexpr int eager_tries = 4000;
  for (int n = 0; n < eager_tries; ++n) {
    if (ready()) return true;
#ifdef __SSE2__
    __builtin_ia32_pause();
#endif
  }
  const double start = wall_seconds();
  while (!ready()) {
    if (wall_seconds() - start > patience) return false;
    std::this_thread::yield();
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
    constexpr double seconds_before_sleep = 0.005;
    while (true) {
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

}  // namespace

int thread_count() { return chosen_count; }

void set_thread_count(int count) { chosen_count = count; }

void in_parallel(int parts, const std::function<void(int part)>& work) {
  if (parts == 1) return work(0);
  static Team& team = *new Team;  // Its threads last as long as the process.
  team.run(parts, work);
}

}  // namespace stiles
