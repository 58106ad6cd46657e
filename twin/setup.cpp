#include "twin/setup.hpp"

#include <algorithm>

#include "spectral/radial.hpp"

namespace stiles::twin {
namespace {

std::vector<double> radii_of(const SpectralSetup& setup) {
  const Star& star = setup.equations.background.star();
  const RadialStretch stretch{setup.options.stretch, setup.options.crowding};
  return radial_map(stretch, Crowding::sine, setup.equations.background)
      .radii(setup.grid.radius, star.inner_radius(), star.radius);
}

bool has_stable_node(const SpectralSetup& setup) {
  const std::vector<double> radii = radii_of(setup);
  return std::ranges::any_of(setup.equations.scalars(), [&](const Scalar& scalar) {
    return std::ranges::any_of(
        radii, [&](double r) { return scalar.buoyancy(r) * scalar.ambient_gradient(r) > 0; });
  });
}

}  // namespace

int SpectralSetup::dealiased_degree() const {
  const int orders = (grid.longitude / options.symmetry + 2) / 3;
  return std::min((2 * grid.latitude - 1) / 3, orders * options.symmetry - 1);
}

Truncation SpectralSetup::truncation() const {
  return {options.max_degree > 0 ? options.max_degree : dealiased_degree(), options.symmetry};
}

Mesh SpectralSetup::mesh() const {
  const std::vector<double> radius = radii_of(*this);
  const GaussLatitudes gauss(grid.latitude);
  return {radius, integration_weights(radius), gauss.latitude, gauss.weight, grid.longitude};
}

Scheme SpectralSetup::scheme() const {
  if (options.scheme != Scheme::automatic) return options.scheme;
  const bool gains =
      stepping.fixed_step == 0 || equations.magnetism.enabled || has_stable_node(*this);
  return gains ? Scheme::three_step : Scheme::two_step;
}

bool SpectralSetup::has_implicit_waves() const {
  return scheme() == Scheme::three_step && has_stable_node(*this);
}

}  // namespace stiles::twin
