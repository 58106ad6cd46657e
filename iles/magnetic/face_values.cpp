#include "iles/magnetic/face_values.hpp"

#include "iles/magnetic/edges.hpp"

namespace stiles::iles {

void nodes_to_faces(const FaceGrid& faces, const Decomposition& parts, int c,
                    std::span<const double> nodes, double factor, Field<double>& field) {
  Field<double> values(parts.block, 1);
  values.assign(0, nodes);
  HaloExchange<double>(parts, {}, {Kind::scalar}, 1)(values);
  const Shift back = along(c, -1);
  field.fill(c, [&](int k, int j, int i) {
    if (!faces.is_free(c, k, j)) return 0.0;
    return factor / 2 *
           (values.row(k, j).data[i] + values.row(k + back.k, j + back.j).data[i + back.i]);
  });
}

template <class Real>
void faces_to_nodes(const FaceGrid& faces, const Field<Real>& field, int c, int k, int j,
                    double factor, std::span<double> circle) {
  const int count = field.block().longitudes;
  if (c == up && faces.shell.is_wall(k)) {
    // What passes through a radial wall is the flux of the next face.
    const int next = std::max(k, 1);
    const double spread = std::pow(faces.face_radius[next] / faces.shell.radius[k], 2);
    const double weight = faces.is_radial_wall(k) ? factor * spread : 0;
    for (int i = 0; i < count; ++i) circle[i] = weight * field.row(next, j, up).data[i];
  } else if (c == north && (faces.is_pole(j) || faces.is_pole(j + 1))) {
    // The meridian goes on across the pole, to the same face half a turn away.
    const Real* face = field.row(k, std::max(j, 1), north).data;
    for (int i = 0; i < count; ++i) {
      circle[i] = factor * (0.75 * face[i] - 0.25 * face[(i + faces.shell.half_turn()) % count]);
    }
  } else {
    const Shift next = along(c, 1);
    const Real* before = field.row(k, j, c).data;
    const Real* after = field.row(k + next.k, j + next.j, c).data + next.i;
    for (int i = 0; i < count; ++i) circle[i] = factor / 2 * (1.0 * before[i] + after[i]);
  }
}

template <class Real>
void net_flux(const FaceGrid& faces, const Field<Real>& field, int k, int j,
              std::span<double> flux) {
  std::ranges::fill(flux, 0.0);
  if (faces.is_radial_wall(k)) return;
  for (int c = 0; c < 3; ++c) {
    for (const int side : {0, 1}) {
      const Shift at = along(c, side);
      if (!faces.is_free(c, k + at.k, j + at.j)) continue;
      const double area = (2 * side - 1) * faces.area(c, k + at.k, j + at.j);
      const Real* values = field.row(k + at.k, j + at.j, c).data + at.i;
      for (std::size_t i = 0; i < flux.size(); ++i) flux[i] += area * values[i];
    }
  }
}

template void faces_to_nodes(const FaceGrid&, const Field<float>&, int, int, int, double,
                             std::span<double>);
template void faces_to_nodes(const FaceGrid&, const Field<double>&, int, int, int, double,
                             std::span<double>);
template void net_flux(const FaceGrid&, const Field<float>&, int, int, std::span<double>);
template void net_flux(const FaceGrid&, const Field<double>&, int, int, std::span<double>);

}  // namespace stiles::iles
