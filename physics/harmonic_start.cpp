#include "physics/harmonic_start.hpp"

#include <cmath>
#include <numbers>

#include "core/mesh_extent.hpp"

namespace stiles {

FlowSource entropy_harmonics(const Mesh& mesh, Block block, double amplitude,
                             const std::vector<int>& degrees, const std::vector<int>& orders) {
  return [=, &mesh](Variable variable, std::span<double> values) {
    std::ranges::fill(values, 0.0);
    if (variable != Variable::entropy) return;
    const double inner = inner_radius(mesh);
    const double outer = mesh.radius.back();
    for_each_row(block, [&](int k, int j) {
      const double x = (2 * mesh.radius[k] - inner - outer) / (outer - inner);
      for (std::size_t n = 0; n < degrees.size(); ++n) {
        const double height = mesh.radius[k] / outer;
        const double shape = inner > 0 ? std::pow(1 - x * x, 3)
                                       : std::pow(height, degrees[n]) * (1 - height * height);
        const double peak =
            amplitude * shape *
            std::sph_legendre(degrees[n], orders[n], std::numbers::pi / 2 - mesh.latitude[j]);
        for (int i = 0; i < block.longitudes; ++i) {
          values[block.row_offset(k, j) + i] += peak * std::cos(orders[n] * mesh.longitude(i));
        }
      }
    });
  };
}

}  // namespace stiles
