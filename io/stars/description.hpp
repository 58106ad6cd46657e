#pragma once

#include <span>
#include <string>
#include <vector>

#include "physics/background.hpp"

namespace stiles {

/// Lines that say what was taken from a table, and how a stable layer lies on a grid's `radii`. A
/// warning starts with "Warning:". None for a plain polytrope.
std::vector<std::string> describe_background(const Background& background,
                                             std::span<const double> radii);

}  // namespace stiles
