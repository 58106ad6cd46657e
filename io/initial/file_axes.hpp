// Which dimension of a user's array is which, and where its nodes lie.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/grid.hpp"
#include "io/initial/array_file.hpp"
#include "io/initial/file_coordinates.hpp"

namespace stiles {

struct FileAxis {
  std::size_t place = 0;  ///< among the array's dimensions
  Coordinate coordinate;
};

/// Radius, latitude and longitude. An axis without a coordinate is taken to be the mesh's. Refuses
/// whatever is ambiguous.
std::array<FileAxis, 3> find_axes(const ArrayFile& file, const std::string& array, const Mesh& mesh,
                                  const Star& star);

}  // namespace stiles
