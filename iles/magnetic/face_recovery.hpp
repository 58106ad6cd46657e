// From a first field on the nodes to one on the faces.
#pragma once

#include "iles/magnetic/face_grid.hpp"

namespace stiles::iles {

/// Dense arrays over the block: the components east, north and up, in the units of the faces.
using NodeArrays = std::array<std::vector<double>, 3>;

/// Files hold the means of the faces around each node, and the means of those would lose a sixth of
/// a dynamo's energy. So if `nodes` are the means of some field without divergence on this grid,
/// beside walls of either kind, this replaces `field` by that one.
///
/// `field` comes with its ghosts, and holds the usual start. Collective.
void recover_faces(const FaceGrid& faces, const Decomposition& parts, const NodeArrays& nodes,
                   Field<double>& field);

}  // namespace stiles::iles
