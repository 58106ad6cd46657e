#include "twin/setup.hpp"

#include <numbers>

#include "spectral/radial.hpp"

namespace stiles {

int SpectralSetup::dealiased_degree() const {
  const int orders = (grid.longitude / options.symmetry + 2) / 3;
  return std::min((2 * grid.latitude - 1) / 3, orders * options.symmetry - 1);
}

Truncation SpectralSetup::truncation() const {
  return {options.max_degree > 0 ? options.max_degree : dealiased_degree(), options.symmetry};
}

Mesh SpectralSetup::mesh() const {
  const Star& star = background.star();
  std::vector<double> radius;
  for (int k = 0; k < grid.radius; ++k) {
    const double even = 2.0 * k / (grid.radius - 1) - 1;
    const double x = std::lerp(even, std::sin(std::numbers::pi / 2 * even), options.stretch);
    radius.push_back(std::lerp(star.inner_radius(), star.radius, (x + 1) / 2));
  }
  const GaussLatitudes gauss(grid.latitude);
  return {radius, integration_weights(radius), gauss.latitude, gauss.weight, grid.longitude};
}

}  // namespace stiles
