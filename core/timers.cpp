#include "core/timers.hpp"

#include <chrono>
#include <utility>

namespace stiles {
namespace {

/// Closes the running phase's account, opens that of `next`, and returns the one it closed.
Phase switch_phase(Phase next) {
  thread_local Phase running = Phase::none;
  thread_local double since = 0;
  const double now = wall_seconds();
  if (running != Phase::none) {
    phase_costs()[static_cast<std::size_t>(running)].seconds += now - since;
  }
  since = now;
  return std::exchange(running, next);
}

}  // namespace

double wall_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

PhaseCosts& phase_costs() {
  thread_local PhaseCosts costs;
  return costs;
}

void count_message(Phase phase, std::size_t bytes) {
  PhaseCost& cost = phase_costs()[static_cast<std::size_t>(phase)];
  cost.messages += 1;
  cost.bytes += static_cast<double>(bytes);
}

TimedPhase::TimedPhase(Phase phase) : outer_(switch_phase(phase)) {}

TimedPhase::~TimedPhase() { switch_phase(outer_); }

}  // namespace stiles
