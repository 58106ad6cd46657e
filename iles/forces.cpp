#include "iles/forces.hpp"

namespace stiles::iles {

Medium::Medium(const Mesh& mesh, const Background& background, const Diffusion& diffusion)
    : rotation_rate(background.star().rotation_rate),
      cooling_rate(1 / background.forcing().cooling_time),
      no_slip(diffusion.velocity_walls == VelocityWall::no_slip),
      fixed_entropy(diffusion.entropy_walls == ScalarWall::fixed) {
  for (const double r : mesh.radius) {
    density.push_back(background.density(r));
    buoyancy.push_back(background.buoyancy(r));
    ambient.push_back(background.ambient_entropy(r));
    ambient_gradient.push_back(background.ambient_entropy_gradient(r));
    wave_frequency.push_back(std::sqrt(std::max(0.0, buoyancy.back() * ambient_gradient.back())));
  }
}

double Medium::fastest_growth() const {
  double most = 0;
  for (std::size_t k = 0; k < buoyancy.size(); ++k) {
    most = std::max(most, -buoyancy[k] * ambient_gradient[k]);
  }
  return std::sqrt(most);
}

ImplicitForces Medium::implicit_forces(double half_step) const {
  const auto gain = [&](int k, double h) {
    const double spring = h * h * buoyancy[k] * ambient_gradient[k] * (1 + off_centring(k, 2 * h));
    return 1 / (1 + spring / (1 + h * cooling_rate));
  };
  // The preconditioner goes by the nearest of a ladder of steps, so it is seldom rebuilt, and is
  // the same after a resume.
  constexpr double rungs_per_octave = 64;
  const double rung =
      std::exp2(std::round(rungs_per_octave * std::log2(half_step)) / rungs_per_octave);
  const int count = static_cast<int>(buoyancy.size());
  ImplicitForces forces{2 * half_step * rotation_rate, std::vector<double>(count),
                        std::vector<double>(count, 1), no_slip};
  for (int k = 1; k + 1 < count; ++k) {
    forces.radial_gain[k] = gain(k, half_step);
    if (stiffness(k, 2 * rung) > 0) forces.preconditioned_gain[k] = gain(k, rung);
  }
  return forces;
}

}  // namespace stiles::iles
