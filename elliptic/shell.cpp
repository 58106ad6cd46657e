#include "elliptic/shell.hpp"

namespace stiles {

Shell::Shell(const Mesh& mesh, const std::vector<double>& densities, int sectors)
    : grid{mesh.size().radius, mesh.size().latitude, mesh.longitudes / sectors},
      symmetry(sectors),
      length(mesh.radius.back()),
      per_latitude_step(grid.latitude / std::numbers::pi),
      per_radial_step((grid.radius - 1) / (mesh.radius.back() - mesh.radius.front())) {
  // Even radii differ by their round-off, which their gaps must not take on.
  const bool is_even =
      std::ranges::count(mesh.radius_weight, mesh.radius_weight[1]) == grid.radius - 2 &&
      2 * mesh.radius_weight[0] == mesh.radius_weight[1];
  for (int face = 0; face <= grid.radius; ++face) {
    const int k = std::clamp(face, 1, grid.radius - 1);
    gap.push_back(is_even ? 1 : (mesh.radius[k] - mesh.radius[k - 1]) * per_radial_step);
  }
  for (int k = 0; k < grid.radius; ++k) {
    radius.push_back(mesh.radius[k] / length);
    inverse_radius.push_back(1 / mesh.radius[k]);
    density.push_back(densities[k] / densities.front());
    thickness.push_back((gap[k] + gap[k + 1]) / 2);
    per_thickness.push_back(per_radial_step / thickness[k]);
    column.push_back(density[k] * radius[k] * radius[k] * thickness[k]);
  }
  for (const double latitude : mesh.latitude) {
    cosine.push_back(std::cos(latitude));
    sine.push_back(std::sin(latitude));
    per_zonal_step.push_back(1 / (mesh.longitude(1) * cosine.back()));
    tangent.push_back(sine.back() / cosine.back());
  }
  for (int k = 0; k < grid.radius; ++k) {
    const auto beside = [&](int side) {
      const FluxNode node = flux_node(up, k + side, 0);
      return Neighbour{node.k, side * node.weight / (2 * cell_mass(k, 0))};
    };
    radial_neighbours.push_back({beside(-1), beside(1)});
  }
  for (int j = 0; j < grid.latitude; ++j) {
    const auto beside = [&](int side) {
      const FluxNode node = flux_node(north, 0, j + side);
      return Neighbour{node.j, side * node.weight / (2 * cell_mass(0, j) * inverse_radius[0])};
    };
    meridional_neighbours.push_back({beside(-1), beside(1)});
  }
}

}  // namespace stiles
