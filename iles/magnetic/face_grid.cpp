#include "iles/magnetic/face_grid.hpp"

namespace stiles {

FaceGrid::FaceGrid(const Shell& nodes, const Magnetism& walls)
    : shell(nodes),
      inner_is_radial(walls.inner_wall == MagneticWall::radial),
      outer_is_radial(walls.outer_wall == MagneticWall::radial),
      d_longitude(2 * std::numbers::pi / shell.grid.longitude),
      d_latitude(1 / shell.per_latitude_step),
      d_radius(1 / (shell.per_radial_step * shell.length)) {
  const int top = shell.grid.radius - 1;
  for (int k = 0; k <= top; ++k) thickness.push_back(shell.is_wall(k) ? d_radius / 2 : d_radius);
  for (int k = 0; k <= top + 1; ++k) {
    const int below = std::max(k - 1, 0);
    const int above = std::min(k, top);
    face_radius.push_back((shell.radius[below] + shell.radius[above]) / 2);
    upper_share.push_back(1 / (1 + shell.cell_mass(below, 0) / shell.cell_mass(above, 0)));
  }
  for (int j = 0; j <= shell.grid.latitude; ++j) {
    face_cosine.push_back(is_pole(j) ? 0 : (shell.cosine[j - 1] + shell.cosine[j]) / 2);
  }
}

template <class Real>
FaceHalo<Real>::FaceHalo(const FaceGrid& faces, const Decomposition& parts)
    : faces_(faces),
      exchange_(parts, {}, {Kind::horizontal, Kind::horizontal, Kind::scalar}, face_halo_width,
                ghosts_near_grid(parts.grid, 1)) {}

template <class Real>
void FaceHalo<Real>::operator()(Field<Real>& field) {
  exchange_(field);
  // The exchange mirrors the horizontal field evenly, as a conductor does.
  const Block reach = field.block().widened(face_halo_width);
  const Range rows = reach.latitude.within({0, faces_.shell.grid.latitude});
  for (const int wall : {0, faces_.shell.grid.radius - 1}) {
    const int k = wall == 0 ? -1 : wall + 1;
    if (!faces_.is_radial_wall(wall) || !reach.radius.contains(k)) continue;
    for (int j = rows.begin; j < rows.end; ++j) {
      for (const Row<Real> row : {field.row(k, j, east), field.row(k, j, north)}) {
        for_each_pack<Real>(reach.longitudes, [&](int i) { row.set(i, -row[i]); });
      }
    }
  }
}

template class FaceHalo<float>;
template class FaceHalo<double>;

}  // namespace stiles
