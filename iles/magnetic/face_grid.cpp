#include "iles/magnetic/face_grid.hpp"

namespace stiles::iles {

FaceGrid::FaceGrid(const Shell& nodes, const Magnetism& walls)
    : shell(nodes),
      inner_is_radial(walls.inner_wall == MagneticWall::radial),
      outer_is_radial(walls.outer_wall == MagneticWall::radial),
      d_longitude(2 * std::numbers::pi / shell.whole_circle()),
      d_latitude(1 / shell.per_latitude_step),
      d_radius(1 / (shell.per_radial_step * shell.length)) {
  const int top = shell.grid.radius - 1;
  for (int k = 0; k <= top; ++k) {
    thickness.push_back(shell.thickness[k] * (shell.is_wall(k) ? d_radius / 2 : d_radius));
    sheet.push_back(shell.density[k] * shell.radius[k] * shell.radius[k]);
  }
  for (int k = 0; k <= top + 1; ++k) {
    const int below = std::max(k - 1, 0);
    const int above = std::min(k, top);
    gap.push_back(d_radius * shell.gap[k]);
    face_radius.push_back((shell.radius[below] + shell.radius[above]) / 2);
    upper_share.push_back(1 /
                          (1 + sheet[below] * shell.cosine[0] / (sheet[above] * shell.cosine[0])));
  }
  for (int j = 0; j <= shell.grid.latitude; ++j) {
    face_cosine.push_back(is_pole(j) ? 0 : (shell.cosine[j - 1] + shell.cosine[j]) / 2);
  }
}

}  // namespace stiles::iles
