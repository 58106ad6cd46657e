#include "twin/centre.hpp"

#include <cmath>

#include "spectral/radial.hpp"

namespace stiles::twin {

int first_free_node(int degree, int radii) {
  return std::min(static_cast<int>(std::ceil(std::max(degree - 1, 0) / central_wavenumber)),
                  central_nodes(radii));
}

std::vector<FixedRow> regular_rows(std::span<const double> radii, int count, int power) {
  std::vector<FixedRow> rows;
  for (int k = 0; k < count; ++k) {
    const std::span<const double> above = radii.subspan(k + 1, 3);
    const std::array squares{above[0] * above[0], above[1] * above[1], above[2] * above[2]};
    std::vector<double> weights = difference_weights(squares, radii[k] * radii[k], 0);
    for (std::size_t n = 0; n < above.size(); ++n)
      weights[n] *= std::pow(radii[k] / above[n], power);
    rows.push_back({k, weights});
  }
  return rows;
}

}  // namespace stiles::twin
