// The stretch of a run over which means are taken.
#pragma once

#include <string>
#include <vector>

namespace stiles {

struct Config;

struct Window {
  double begin = 0;
  double end = 0;

  double duration() const { return end - begin; }
  /// Both ends count, and so does a time that misses one by round-off.
  bool contains(double time) const {
    return begin * (1 - 1e-12) <= time && time <= end * (1 + 1e-12);
  }
  /// Such as "300 to 750 d", in a unit that suits it.
  std::string text() const;
};

/// Reads "A:B" for a run that has reached `last_time`; a missing A is the start and a missing B the
/// end. Throws InputError.
///
/// An empty text gives the last 40 rotations. It gives the second half of a shorter run, of one
/// with a magnetic field, whose cycle may last for hundreds, and of one with a luminosity, whose
/// pace is not the rotation's. It leaves out the time before `accelerated_until`, unless none would
/// be left.
Window parse_window(const std::string& text, double last_time, const Config& config,
                    double accelerated_until = 0);
/// Warnings if that window holds accelerated time, or if a time that it took for seconds may have
/// been meant in another unit.
std::vector<std::string> window_warnings(const std::string& text, double last_time,
                                         const Config& config, double accelerated_until);

}  // namespace stiles
