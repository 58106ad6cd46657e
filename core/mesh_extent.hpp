// Where the fluid of a mesh begins.
#pragma once

#include <numeric>

#include "core/grid.hpp"

namespace stiles {

/// Whether it is a full sphere, whose first node lies half a cell from the centre. The weights of
/// a mesh add up to its depth, so this holds for one that was read from a file too.
inline bool has_centre(const Mesh& mesh) {
  const double depth = std::reduce(mesh.radius_weight.begin(), mesh.radius_weight.end());
  return depth > mesh.radius.back() - mesh.radius.front() / 2;
}

/// That of the inner wall, or zero.
inline double inner_radius(const Mesh& mesh) { return has_centre(mesh) ? 0 : mesh.radius.front(); }

}  // namespace stiles
