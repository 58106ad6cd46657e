#include "io/initial/hole.hpp"

#include <cmath>
#include <numeric>

namespace stiles {

Mesh around_hole(Mesh mesh, double hole) {
  for (double& r : mesh.radius) r = std::max(r, hole);
  return mesh;
}

void fade_in_hole(Variable variable, const Mesh& mesh, const Block& block, double hole,
                  std::span<double> values) {
  const bool is_scalar = variable.sign_across_pole > 0 && variable.at_walls == Parity::even;
  for (int k = block.radius.begin; k < block.radius.end && mesh.radius[k] < hole; ++k) {
    const auto circle = [&](int j) {
      return values.subspan(block.row_offset(k, j), block.longitudes);
    };
    double mean = 0;
    for (int j = 0; is_scalar && j < block.latitude.end; ++j) {
      const std::span<double> row = circle(j);
      mean += mesh.latitude_weight[j] / 2 * std::reduce(row.begin(), row.end()) / block.longitudes;
    }
    for (int j = 0; j < block.latitude.end; ++j) {
      for (double& value : circle(j)) value = std::lerp(mean, value, mesh.radius[k] / hole);
    }
  }
}

}  // namespace stiles
