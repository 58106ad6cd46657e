#pragma once

#include <cmath>

namespace stiles {

/// The times first, first + every, and so on. It has no state, so a restart cannot upset it.
struct Schedule {
  double first = 0;
  double every = 1;

  /// Whether a step from `before` to `after` is the first at or past one of the times.
  bool is_due(double before, double after) const { return passed(after) > passed(before); }

  /// How many of the times lie at or before `time`. A sum of steps may fall short by round-off.
  double passed(double time) const {
    const double since = time * (1 + 1e-12) - first;
    return since < 0 ? 0 : std::floor(since / every) + 1;
  }
};

}  // namespace stiles
