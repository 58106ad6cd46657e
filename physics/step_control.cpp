#include "physics/step_control.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"

namespace stiles {
namespace {

/// A step aims a little below the limit, so that few have to be tried again.
constexpr double courant_aim = 0.95;
/// Faster growth would spoil the extrapolation of velocity and pressure.
constexpr double step_growth = 1.05;
/// The trapezoidal rule then follows the cooling to a thousandth of its rate.
constexpr double steps_per_cooling_time = 10;

/// Of the stratification that the scalars' drops make: unstable, unless it is stable on the whole.
double rms_buoyancy_frequency(const Equations& equations) {
  constexpr int samples = 64;
  const Zone zone = equations.background.convection_zone();
  const Profile n2 = equations.n2();
  double stable = 0;
  double unstable = 0;
  for (int n = 0; n < samples; ++n) {
    const double value = n2(zone.base + (n + 0.5) / samples * zone.depth());
    (value > 0 ? stable : unstable) += std::abs(value);
  }
  return std::sqrt(std::max(stable, unstable) / samples);
}

double free_fall_rate(const Background& background) {
  const double radius = background.star().radius;
  return std::sqrt(background.gravity(radius) / radius);
}

}  // namespace

double relative_pace(const Equations& equations) {
  const Equations reference;
  const Background& background = equations.background;
  double pace = rms_buoyancy_frequency(equations) / rms_buoyancy_frequency(reference);
  if (background.is_driven()) {
    pace = std::max(pace, reference_step * steps_per_turnover / background.turnover_time());
  }
  if (pace == 0) pace = free_fall_rate(background) / free_fall_rate(reference.background);
  return std::max(background.star().rotation_rate / reference.background.star().rotation_rate,
                  pace);
}

Stepping Stepping::for_star(const Equations& equations) const {
  Stepping result = *this;
  result.star_step = std::min(reference_step / relative_pace(equations),
                              equations.background.forcing().cooling_time / steps_per_cooling_time);
  return result;
}

StepControl::StepControl(Stepping stepping, double longest, double usual_courant)
    : stepping_(stepping) {
  if (stepping.courant == 0) stepping_.courant = usual_courant;
  stepping_.max_step = std::min(stepping.longest(), longest);
  shortest_step_ = 1e-9 * std::min(stepping_.max_step, stepping.star_step);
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
  if (stepping_.fixed_step == 0 && courant > courant_aim * stepping_.courant) {
    const double allowed = courant_aim * stepping_.courant / courant * dt;
    if (!(allowed > std::max(1e-6 * last_step, shortest_step_))) {
      throw RunError(fmt::format(
          "the Courant limit has cut the step to {:.3g} s, so the flow has blown up. Try a smaller "
          "time.courant or time.max_step, a finer grid or more dissipation.",
          allowed));
    }
    if (courant > stepping_.courant) {
      dt = allowed;
      return false;
    }
  }
  last_step = dt;
  last_courant = courant;
  return true;
}

}  // namespace stiles
