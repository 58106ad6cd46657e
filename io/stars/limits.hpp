// Where the simulation of a stellar model stops being that star.
#pragma once

#include <string>
#include <vector>

#include "physics/background.hpp"

namespace stiles {

// All need a background that a luminosity drives.

/// u/(2Ωd), with the mixing-length speed at mid-depth; infinite without rotation.
double expected_rossby_number(const Background& background);
/// The latitudes that give one cell of the grid to the width of a column of rotating convection.
double latitudes_for_rotation(const Background& background);
/// Those that give a few to a convection cell as wide as the zone is deep.
double latitudes_for_depth(const Background& background);

/// Lines that start with "Limit:" or "Warning:". The background must have a table too.
std::vector<std::string> describe_limits(const Background& background, int latitudes);

}  // namespace stiles
