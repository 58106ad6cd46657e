#include "elliptic/shell.hpp"

namespace stiles {

Shell::Shell(const Mesh& mesh, const std::vector<double>& densities)
    : grid(mesh.size()),
      length(mesh.radius.back()),
      per_latitude_step(grid.latitude / std::numbers::pi),
      per_radial_step((grid.radius - 1) / (mesh.radius.back() - mesh.radius.front())) {
  for (int k = 0; k < grid.radius; ++k) {
    radius.push_back(mesh.radius[k] / length);
    inverse_radius.push_back(1 / mesh.radius[k]);
    density.push_back(densities[k] / densities.front());
  }
  for (const double latitude : mesh.latitude) {
    cosine.push_back(std::cos(latitude));
    sine.push_back(std::sin(latitude));
    per_zonal_step.push_back(1 / (mesh.longitude(1) * cosine.back()));
  }
}

}  // namespace stiles
