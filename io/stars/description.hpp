#pragma once

#include <string>
#include <vector>

#include "core/grid.hpp"
#include "physics/background.hpp"

namespace stiles {

/// Lines that say what was taken from a table, and how a stable layer lies on a mesh. A warning
/// starts with "Warning:", and a part of the star that is left out with "Limit:". None for a plain
/// polytrope.
std::vector<std::string> describe_background(const Background& background, const Mesh& mesh);

}  // namespace stiles
