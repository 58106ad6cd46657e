// Where this rank's time goes, and what it sends.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace stiles {

enum class Phase {
  advection,
  forces,
  pressure_operator,
  preconditioner,
  krylov,
  halo,
  transpose,
  reduction,
  magnetic,
  diffusion,
  none
};
inline constexpr std::array<std::string_view, static_cast<std::size_t>(Phase::none)> phase_names{
    "advection", "forces",    "pressure_operator", "preconditioner", "krylov",
    "halo",      "transpose", "reduction",         "magnetic",       "diffusion"};

struct PhaseCost {
  double seconds = 0;  ///< Without the phases nested inside it, so that phases add up.
  double messages = 0;
  double bytes = 0;
};
using PhaseCosts = std::array<PhaseCost, phase_names.size()>;

/// Seconds on a clock that never jumps.
double wall_seconds();
/// The totals of this thread, in the order of `phase_names`; assign {} to start afresh.
PhaseCosts& phase_costs();
void count_message(Phase phase, std::size_t bytes);

/// Charges its lifetime to a phase.
class TimedPhase {
 public:
  explicit TimedPhase(Phase phase);
  ~TimedPhase();
  TimedPhase(const TimedPhase&) = delete;
  TimedPhase& operator=(const TimedPhase&) = delete;

 private:
  Phase outer_;
};

}  // namespace stiles
