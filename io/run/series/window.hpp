// The stretch of a run over which means are taken.
#pragma once

#include <string>
#include <vector>

namespace stiles {

struct Config;

struct Window {
  double begin = 0;
  double end = 0;

  /// Both ends count, and so does a time that misses one by round-off.
  bool contains(double time) const {
    return begin * (1 - 1e-12) <= time && time <= end * (1 + 1e-12);
  }
  /// Such as "300 to 750 d", in a unit that suits it.
  std::string text() const;
};

/// Reads "A:B" for a run that has reached `last_time`; a missing A is the start and a missing B the
/// end. An empty text gives the last 40 rotations, or the second half of a shorter run. Throws
/// InputError.
Window parse_window(const std::string& text, double last_time, double rotation_rate);
/// The same, but with a magnetic field the default is always the second half, since a cycle may
/// last for hundreds of rotations.
Window parse_window(const std::string& text, double last_time, const Config& config);
/// A warning if a time that parse_window took for seconds may have been meant as days.
std::vector<std::string> window_warnings(const std::string& text, double last_time);

}  // namespace stiles
