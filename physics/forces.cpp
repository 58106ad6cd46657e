#include "physics/forces.hpp"

namespace stiles {

Medium::Medium(const Mesh& mesh, const Star& star, const Forcing& forcing)
    : rotation_rate(star.rotation_rate), cooling_rate(1 / forcing.cooling_time) {
  const Background background(star, forcing);
  for (const double r : mesh.radius) {
    density.push_back(background.density(r));
    buoyancy.push_back(background.gravity(r) / star.heat_capacity);
    ambient.push_back(background.ambient_entropy(r));
    ambient_gradient.push_back(background.ambient_entropy_gradient(r));
  }
}

double Medium::buoyancy_frequency() const {
  double most = 0;
  for (std::size_t k = 0; k < buoyancy.size(); ++k) {
    most = std::max(most, std::abs(buoyancy[k] * ambient_gradient[k]));
  }
  return std::sqrt(most);
}

ImplicitForces Medium::implicit_forces(double half_step) const {
  ImplicitForces forces{2 * half_step * rotation_rate, std::vector<double>(buoyancy.size())};
  for (std::size_t k = 1; k + 1 < buoyancy.size(); ++k) {
    const double stiffness = half_step * half_step * buoyancy[k] * ambient_gradient[k];
    forces.radial_gain[k] = 1 / (1 + stiffness / (1 + half_step * cooling_rate));
  }
  return forces;
}

}  // namespace stiles
