// The faces and edges of the shell's cells, in the shell's units.
//
// A field's component lives on the face before its node: the eastward one at i − ½, the northward
// at j − ½ and the upward at k − ½. An edge along one direction lies half a cell before its node in
// the other two. Index 0 and the count are thus the poles and the walls.
#pragma once

#include "elliptic/shell.hpp"
#include "physics/magnetism.hpp"

namespace stiles::iles {

struct FaceGrid {
  FaceGrid(const Shell& nodes, const Magnetism& walls);

  double area(int c, int k, int j) const {
    if (c == up)
      return face_radius[k] * face_radius[k] * shell.cosine[j] * d_latitude * d_longitude;
    return shell.radius[k] * thickness[k] * (c == east ? d_latitude : face_cosine[j] * d_longitude);
  }
  /// Between the nodes on either side of a face.
  double distance(int c, int k, int j) const {
    if (c == up) return gap[k];
    return shell.radius[k] * (c == east ? shell.cosine[j] * d_longitude : d_latitude);
  }
  double edge_length(int c, int k, int j) const {
    if (c == up) return thickness[k];
    return face_radius[k] * (c == east ? face_cosine[j] * d_longitude : d_latitude);
  }
  /// Of the loop through the four nodes around an edge.
  double area_around_edge(int c, int k, int j) const {
    if (c == up)
      return shell.radius[k] * shell.radius[k] * face_cosine[j] * d_latitude * d_longitude;
    return face_radius[k] * gap[k] * (c == east ? d_latitude : shell.cosine[j] * d_longitude);
  }
  double node_mass(int k, int j) const {
    return sheet[k] * shell.cosine[j] * thickness[k] * d_latitude * d_longitude;
  }

  bool is_inner_face(int k) const { return k > 0 && k < shell.grid.radius; }
  bool is_pole(int j) const { return j == 0 || j == shell.grid.latitude; }
  /// Whether plane k lies on a wall that keeps the field radial.
  bool is_radial_wall(int k) const {
    return (k == 0 && inner_is_radial) || (k == shell.grid.radius - 1 && outer_is_radial);
  }
  /// Whether a face holds a value of its own. The others are kept at zero.
  bool is_free(int c, int k, int j) const {
    if (c == up) return is_inner_face(k);
    return !is_radial_wall(k) && (c == east || !is_pole(j));
  }

  const Shell& shell;
  bool inner_is_radial;
  bool outer_is_radial;
  double d_longitude;
  double d_latitude;
  double d_radius;                ///< of even radii
  std::vector<double> gap;        ///< between the nodes below and above a face
  std::vector<double> sheet;      ///< ρ̄r²
  std::vector<double> thickness;  ///< of a cell; half on a wall
  /// The means of the two nodes'. With those, rigid rotation leaves an axisymmetric field alone.
  std::vector<double> face_radius;
  std::vector<double> face_cosine;
  /// The share of the node above a face in the face's upward velocity, by ρ̄r².
  std::vector<double> upper_share;
};

/// Layers of ghosts that a field on the faces needs.
inline constexpr int face_halo_width = 3;

/// Fills those that lie in the grid.
template <class Real>
HaloExchange<Real> make_face_halo(const Decomposition& parts) {
  return {
      parts, {}, std::vector(3, Kind::scalar), face_halo_width, ghosts_near_grid(parts.grid, 0)};
}

}  // namespace stiles::iles
