#include "core/grid.hpp"

#include <cmath>
#include <numbers>

namespace stiles {

using std::numbers::pi;

double Mesh::longitude(int i) const { return 2 * pi * i / longitudes; }

Mesh uniform_mesh(GridSize size, double inner_radius, double outer_radius) {
  Mesh mesh;
  mesh.longitudes = size.longitude;
  const int top = size.radius - 1;
  const double dr = (outer_radius - inner_radius) / top;
  for (int k = 0; k <= top; ++k) {
    mesh.radius.push_back(std::lerp(inner_radius, outer_radius, 1.0 * k / top));
    mesh.radius_weight.push_back(k == 0 || k == top ? dr / 2 : dr);
  }
  const double spacing = pi / size.latitude;
  for (int j = 0; j < size.latitude; ++j) {
    const double latitude = (j + 0.5 - size.latitude / 2.0) * spacing;
    mesh.latitude.push_back(latitude);
    mesh.latitude_weight.push_back(2 * std::sin(spacing / 2) * std::cos(latitude));
  }
  return mesh;
}

}  // namespace stiles
