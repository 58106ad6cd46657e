#include "iles/medium.hpp"

#include <cmath>
#include <numbers>
#include <stdexcept>
#include <string>

namespace stiles::iles {
namespace {

/// Convection that carries a luminosity grows this many times faster than it turns over.
constexpr double growths_per_turnover = 10;

/// What each cell gains per mass, if `flow(r)` passes through the sphere of each face. The sum over
/// the cells is exact.
std::vector<double> left_in_cells(const Mesh& mesh, const Background& star, const Profile& flow) {
  const std::vector<double>& r = mesh.radius;
  std::vector<double> gains;
  for (std::size_t k = 0; k < r.size(); ++k) {
    const double below = k == 0 ? r[k] : (r[k - 1] + r[k]) / 2;
    const double above = k + 1 == r.size() ? r[k] : (r[k] + r[k + 1]) / 2;
    const double mass =
        4 * std::numbers::pi * r[k] * r[k] * mesh.radius_weight[k] * star.density(r[k]);
    gains.push_back((flow(above) - flow(below)) / mass);
  }
  return gains;
}

}  // namespace

Medium::Medium(const Mesh& mesh, const Equations& equations)
    : velocity_walls(equations.diffusion.velocity_walls) {
  const std::vector<double> zeros(mesh.radius.size());
  source = by_flux = by_mean = zeros;
  for (const Scalar& scalar : equations.scalars()) {
    scalars.push_back({zeros, zeros, zeros, 0, scalar.walls});
  }
  for (const Term term : equations.active_terms()) add(term, mesh, equations);

  const Profile n2 = equations.n2();
  for (const double r : mesh.radius) {
    density.push_back(equations.background.density(r));
    wave_frequency.push_back(std::sqrt(std::max(0.0, n2(r))));
    fastest_growth = std::max(fastest_growth, std::sqrt(std::max(0.0, -n2(r))));
  }
}

void Medium::add(Term term, const Mesh& mesh, const Equations& equations) {
  const std::vector<Scalar> all = equations.scalars();
  const Background& star = equations.background;
  const auto sample = [&](std::vector<double> ScalarProfiles::* nodes, Profile Scalar::* profile) {
    for (std::size_t n = 0; n < all.size(); ++n) {
      std::ranges::transform(mesh.radius, (scalars[n].*nodes).begin(), all[n].*profile);
    }
  };
  switch (term) {
    case Term::coriolis:
      rotation_rate = star.star().rotation_rate;
      return;
    case Term::buoyancy:
      return sample(&ScalarProfiles::buoyancy, &Scalar::buoyancy);
    case Term::ambient:
      sample(&ScalarProfiles::ambient, &Scalar::ambient);
      return sample(&ScalarProfiles::ambient_gradient, &Scalar::ambient_gradient);
    case Term::relaxation:
      for (std::size_t n = 0; n < all.size(); ++n)
        scalars[n].relaxation_rate = all[n].relaxation_rate;
      if (equations.has(Term::source)) by_mean.assign(by_mean.size(), all.front().relaxation_rate);
      return;
    case Term::lorentz:
      has_field = true;
      return;
    case Term::source:
      source = left_in_cells(mesh, star, star.luminosity());
      for (std::size_t k = 0; k < source.size(); ++k) source[k] /= star.temperature(mesh.radius[k]);
      fastest_growth = growths_per_turnover / star.turnover_time();
      return;
    case Term::returned_heat:
      if (all.front().diffusivity.is_zero()) {
        // With the source, it is the divergence of L/T̄, which adds no entropy on balance.
        source = left_in_cells(
            mesh, star, [&](double r) { return star.luminosity()(r) / star.temperature(r); });
      } else {
        std::ranges::transform(mesh.radius, by_flux.begin(),
                               [&](double r) { return -star.temperature_slope(r); });
      }
      return;
    case Term::viscous_heat:
    case Term::ohmic_heat:
      throw std::invalid_argument("the MPDATA solver has no " + std::string(name_of(term)));
  }
}

ImplicitForces Medium::implicit_forces(double half_step) const {
  const auto gain = [&](int k, double h) {
    double springs = 0;
    for (const ScalarProfiles& one : scalars) {
      const double spring =
          h * h * one.buoyancy[k] * one.ambient_gradient[k] * (1 + off_centring(k, 2 * h));
      springs += spring / (1 + h * one.relaxation_rate);
    }
    return 1 / (1 + springs);
  };
  // The preconditioner goes by the nearest of a ladder of steps, so it is seldom rebuilt, and is
  // the same after a resume.
  constexpr double rungs_per_octave = 64;
  const double rung =
      std::exp2(std::round(rungs_per_octave * std::log2(half_step)) / rungs_per_octave);
  const int count = planes();
  ImplicitForces forces{2 * half_step * rotation_rate,
                        std::vector<double>(count),
                        std::vector<double>(count, 1),
                        {holds(east, 0), holds(east, planes() - 1)}};
  for (int k = 1; k + 1 < count; ++k) {
    forces.radial_gain[k] = gain(k, half_step);
    if (stiffness(k, 2 * rung) > 0) forces.preconditioned_gain[k] = gain(k, rung);
  }
  return forces;
}

}  // namespace stiles::iles
