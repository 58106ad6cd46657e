#include "physics/step_control.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"

namespace stiles {
namespace {

/// A step aims a little below the limit, so that few have to be tried again.
constexpr double courant_aim = 0.95;
/// Faster growth would spoil the extrapolation of velocity and pressure.
constexpr double step_growth = 1.05;

}  // namespace

StepControl::StepControl(Stepping stepping, double longest) : stepping_(stepping) {
  stepping_.max_step = std::min(stepping.max_step, longest);
}

double StepControl::propose(double time_left) const {
  double dt = stepping_.fixed_step;
  if (dt == 0) {
    dt = stepping_.max_step;
    if (last_step > 0) dt = std::min(dt, step_growth * last_step);
    if (last_courant > 0) {
      dt = std::min(dt, courant_aim * stepping_.courant / last_courant * last_step);
    }
  }
  const double round_off = 1e-6 * dt;
  if (time_left <= dt + round_off) return time_left;
  return time_left < 2 * dt - round_off ? time_left / 2 : dt;
}

bool StepControl::accept(double& dt, double courant) {
  if (stepping_.fixed_step > 0 && courant > 1) {
    throw RunError(
        fmt::format("the fixed step of {:g} s breaks the Courant limit: the Courant number is "
                    "{:.3g}, above 1. Try time.step: auto, or a step below {:.3g} s.",
                    dt, courant, stepping_.courant * dt / courant));
  }
  if (stepping_.fixed_step == 0 && courant > stepping_.courant) {
    dt *= courant_aim * stepping_.courant / courant;
    if (dt > 1e-6 * last_step) return false;
    throw RunError(
        "the Courant limit has cut the step a millionfold, so the flow has blown up. Try a smaller "
        "time.courant or time.max_step.");
  }
  last_step = dt;
  last_courant = courant;
  return true;
}

}  // namespace stiles
