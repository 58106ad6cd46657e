#include "iles/forces.hpp"

namespace stiles {

Medium::Medium(const Mesh& mesh, const Background& background)
    : rotation_rate(background.star().rotation_rate),
      cooling_rate(1 / background.forcing().cooling_time) {
  for (const double r : mesh.radius) {
    density.push_back(background.density(r));
    buoyancy.push_back(background.buoyancy(r));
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
