// A field on the faces, seen from the nodes and cells.
#pragma once

#include <span>

#include "iles/magnetic/face_grid.hpp"

namespace stiles::iles {

/// Sets component c on the block's free faces to `factor` times the means of a dense array on the
/// nodes, and to zero on the others. Collective.
void nodes_to_faces(const FaceGrid& faces, const Decomposition& parts, int c,
                    std::span<const double> nodes, double factor, Field<double>& field);

/// `factor` times component c on one circle of nodes, from a field that has its ghosts.
template <class Real>
void faces_to_nodes(const FaceGrid& faces, const Field<Real>& field, int c, int k, int j,
                    double factor, std::span<double> circle);

/// The flux out of each cell of a row. That of a radial wall's cell is zero by definition.
template <class Real>
void net_flux(const FaceGrid& faces, const Field<Real>& field, int k, int j,
              std::span<double> flux);

}  // namespace stiles::iles
