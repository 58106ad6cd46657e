// Frees a first field of its divergence.
#pragma once

#include "iles/magnetic/face_grid.hpp"

namespace stiles::iles {

/// Subtracts the gradient that leaves no flux out of any cell. The result is the nearest such field
/// in energy, and has its ghosts. Collective.
void make_solenoidal(const FaceGrid& faces, const Decomposition& parts, Field<double>& field);

}  // namespace stiles::iles
