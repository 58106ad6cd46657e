// The stretches of a window for which a run has no records, because an output was off or a file is
// lost. python/stiles/gaps.py applies the same rule.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/run/series/window.hpp"

namespace stiles {

/// `times` ascend, and may lie outside the window. An interval is a gap if it is far longer than
/// its neighbours, or far longer than most and a tenth of the window; so a change of pace is none.
std::vector<Window> find_gaps(std::span<const double> times, Window window);
/// The longest part of the window between its gaps.
Window longest_unbroken(std::span<const double> times, Window window);
/// A warning if there are gaps. `records` is a plural, such as "the snapshots".
std::vector<std::string> gap_warnings(const std::string& records, std::span<const double> times,
                                      Window window);

}  // namespace stiles
