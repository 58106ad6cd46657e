// The names, units and conventions in which files give a shell's coordinates.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/grid.hpp"
#include "io/initial/array_file.hpp"
#include "physics/model.hpp"

namespace stiles {

enum Axis : std::size_t { radius_axis, latitude_axis, longitude_axis };
inline constexpr std::array all_axes{radius_axis, latitude_axis, longitude_axis};

std::string axis_name(Axis axis);
/// The axis that a name such as "r", "lat" or "nphi" stands for.
std::optional<Axis> axis_of_name(const std::string& name);
/// The same for an array, whose attributes count for more than its name.
std::optional<Axis> axis_of_array(const ArrayFile& file, const std::string& array);
/// Whether this is a name like "theta", which many codes count from the north pole.
bool may_count_from_pole(const std::string& name);

struct Coordinate {
  std::string array;               ///< empty if the file has none
  std::vector<double> nodes;       ///< ascending, in cm or radians; longitudes are evenly spaced
  std::vector<std::size_t> index;  ///< of each node in the file
  std::string reading = {};        ///< for the log: "colatitude in radians"
  std::string doubt = {};          ///< a guess that deserves a warning, if any

  bool agrees_with(const Coordinate& other) const;
};

Coordinate mesh_coordinate(Axis axis, const Mesh& mesh);
/// Refuses one that does not span the shell. Nodes within 1% of a cell of the mesh's become those.
Coordinate read_coordinate(const ArrayFile& file, const std::string& array, Axis axis,
                           const Mesh& mesh, const Star& star);

}  // namespace stiles
