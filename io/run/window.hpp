// The stretch of a run over which means are taken.
#pragma once

#include <string>

namespace stiles {

struct Window {
  double begin = 0;
  double end = 0;

  /// Both ends count, and so does a time that misses one by round-off.
  bool contains(double time) const {
    return begin * (1 - 1e-12) <= time && time <= end * (1 + 1e-12);
  }
};

/// Reads "A:B" for a run that has reached `last_time`; a missing A is the start and a missing B the
/// end. An empty text gives the last 40 rotations, or the second half of a shorter run. Throws
/// InputError.
Window parse_window(const std::string& text, double last_time, double rotation_rate);

}  // namespace stiles
