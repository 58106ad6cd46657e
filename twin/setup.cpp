#include "twin/setup.hpp"

#include <algorithm>

#include "spectral/radial.hpp"

namespace stiles::twin {
namespace {

std::vector<double> radii_of(const SpectralSetup& setup) {
  const Star& star = setup.equations.background.star();
  const RadialStretch stretch{setup.options.stretch, setup.options.crowding};
  const RadialMap map = radial_map(stretch, Crowding::sine, setup.equations.background);
  if (star.aspect_ratio > 0) return map.radii(setup.grid.radius, star.inner_radius(), star.radius);
  // The map must be odd about the centre. The sine is so about its middle, and the others about 0.
  const bool is_sine =
      stretch.crowding == Crowding::automatic || stretch.crowding == Crowding::sine;
  std::vector<double> radii(setup.grid.radius);
  for (int k = 0; k < setup.grid.radius; ++k) {
    const double even = (k + 0.5) / (setup.grid.radius - 0.5);
    radii[k] = star.radius * (is_sine ? 2 * map((1 + even) / 2) - 1 : map(even));
  }
  return radii;
}

/// From the centre, for a function that is even in r, as r² times a mean over the sphere is.
std::vector<double> weights_from_centre(const std::vector<double>& radii) {
  std::vector<double> diameter = radii;
  for (const double r : radii) diameter.insert(diameter.begin(), -r);
  const std::vector<double> weights = integration_weights(diameter);
  return {weights.begin() + std::ssize(radii), weights.end()};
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
  const bool is_shell = equations.background.star().aspect_ratio > 0;
  return {radius, is_shell ? integration_weights(radius) : weights_from_centre(radius),
          gauss.latitude, gauss.weight, grid.longitude};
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

bool SpectralSetup::drops_top_poloidal() const {
  if (options.top_poloidal != TopPoloidal::automatic) {
    return options.top_poloidal == TopPoloidal::drop;
  }
  const DissipationLaw& viscosity = equations.diffusion.viscosity;
  return equations.has(Term::coriolis) &&
         (viscosity.table.degrees.size() > 1 || !viscosity.closure.is_empty());
}

}  // namespace stiles::twin
