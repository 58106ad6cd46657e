#include "twin/equations.hpp"

#include "spectral/radial.hpp"

namespace stiles {
namespace {

/// The widths that give fourth order, for derivatives up to the second and up to the fourth.
constexpr int narrow_stencil = 5;
constexpr int wide_stencil = 7;

Linear identity(int /*k*/) { return Linear::unknown(); }

}  // namespace

BandSolver ImplicitSystem::half_step(double dt) const {
  BandMatrix matrix = mass;
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    for (int n = 0; n < BandRow::widest; ++n) matrix[k].values[n] -= dt / 2 * damping[k].values[n];
  }
  return {std::move(matrix), zero_at_walls};
}

RadialEquations::RadialEquations(const SpectralSetup& setup, const std::vector<double>& radii)
    : setup_(setup),
      expanded_(expand(setup, radii)),
      poloidal_(radii, wide_stencil, poloidal_wall()),
      toroidal_(radii, narrow_stencil, toroidal_wall()),
      entropy_(radii, narrow_stencil, entropy_wall()),
      spheroidal_curl_(Differences(radii, narrow_stencil).matrix([&](int k) {
        return d_dr(expanded_[k].r * Linear::unknown());
      })) {
  const Background& background = setup.background;
  const int count = static_cast<int>(radii.size());
  for (int k = 0; k < count; ++k) {
    const double r = radii[k];
    const Expanded& node = expanded_[k];
    const Range near = stencil_around(k, 3, count);
    nodes_.push_back({.radius = r,
                      .density = node.density.value(),
                      .density_slope = (d_dr(node.density) / node.density).value(),
                      .temperature = node.temperature.value(),
                      .buoyancy = background.buoyancy(r),
                      .ambient_gradient = background.ambient_entropy_gradient(r),
                      .spacing = (radii[near.end - 1] - radii[near.begin]) / 2});
  }
}

std::vector<RadialEquations::Expanded> RadialEquations::expand(const SpectralSetup& setup,
                                                               const std::vector<double>& radii) {
  const Background& background = setup.background;
  std::vector<Expanded> nodes;
  for (int k = 0; k < std::ssize(radii); ++k) {
    const Expansion expansion(radii, k);
    Taylor radius(radii[k]);
    radius.terms[1] = 1;
    nodes.push_back({expansion, radius, expansion([&](double r) { return background.density(r); }),
                     expansion([&](double r) { return background.temperature(r); })});
  }
  return nodes;
}

Taylor RadialEquations::expand(const DissipationLaw& coefficient, int degree, int k) const {
  return expanded_[k].expand(
      [&](double r) { return coefficient(r / setup_.background.star().radius, degree); });
}

RadialOperator RadialEquations::poloidal_wall() const {
  return [this](int k) {
    const Linear s = velocity(0, k).spheroidal;
    return setup_.options.velocity_wall == VelocityWall::no_slip ? s : d_dr(s / expanded_[k].r);
  };
}

RadialOperator RadialEquations::toroidal_wall() const {
  if (setup_.options.velocity_wall == VelocityWall::no_slip) return {};
  return [this](int k) { return d_dr(Linear::unknown() / expanded_[k].r); };
}

RadialOperator RadialEquations::entropy_wall() const {
  if (setup_.options.entropy_wall == EntropyWall::fixed) return {};
  return [](int /*k*/) { return d_dr(Linear::unknown()); };
}

RadialEquations::Poloidal RadialEquations::velocity(int degree, int k) const {
  const Expanded& node = expanded_[k];
  const Linear w = Linear::unknown();
  return {degree * (degree + 1.0) * w / (node.density * node.r * node.r),
          d_dr(w) / (node.density * node.r)};
}

Linear RadialEquations::curl(const Poloidal& vector, int k) const {
  return vector.radial - d_dr(expanded_[k].r * vector.spheroidal);
}

/// The part of ∇·σ that the spheroidal and the toroidal flow have in common, where
/// σ = 2ρ̄ν (e − I ∇·u/3) and e is the rate of strain.
Linear RadialEquations::shear_force(const Linear& horizontal, const Linear& radial, int degree,
                                    int k) const {
  const Taylor& r = expanded_[k].r;
  const Taylor mu = expanded_[k].density * expand(setup_.options.viscosity, degree, k);
  const Linear stress = mu * (d_dr(horizontal) + (radial - horizontal) / r);
  return d_dr(stress) + 3 * stress / r - (degree - 1.0) * (degree + 2) * mu * horizontal / (r * r);
}

RadialEquations::Poloidal RadialEquations::friction(int degree, int k) const {
  const Taylor& r = expanded_[k].r;
  const Taylor& density = expanded_[k].density;
  const Taylor mu = density * expand(setup_.options.viscosity, degree, k);
  const auto [u_r, s] = velocity(degree, k);
  const Linear normal = 2 * mu * (d_dr(u_r) + d_dr(density) * u_r / (3 * density));
  const Linear shear = mu * (d_dr(s) + (u_r - s) / r);
  return {(d_dr(normal) + (3 * normal - degree * (degree + 1.0) * shear) / r) / density,
          (shear_force(s, u_r, degree, k) - normal / (2 * r)) / density};
}

ImplicitSystem RadialEquations::poloidal(int degree) const {
  return {poloidal_.matrix([&](int k) { return curl(velocity(degree, k), k); }),
          poloidal_.matrix([&](int k) { return curl(friction(degree, k), k); }), true};
}

ImplicitSystem RadialEquations::toroidal(int degree) const {
  const auto friction = [&](int k) {
    return shear_force(Linear::unknown(), {}, degree, k) / expanded_[k].density;
  };
  return {toroidal_.matrix(identity), toroidal_.matrix(friction), !toroidal_wall()};
}

ImplicitSystem RadialEquations::entropy(int degree) const {
  const auto diffusion_and_cooling = [&](int k) {
    const Expanded& node = expanded_[k];
    const Linear entropy = Linear::unknown();
    const Taylor kappa = expand(setup_.options.diffusivity, degree, k);
    const Taylor heat = node.density * node.temperature * node.r * node.r;
    return d_dr(heat * kappa * d_dr(entropy)) / heat -
           degree * (degree + 1.0) * kappa * entropy / (node.r * node.r) -
           1 / setup_.background.forcing().cooling_time * entropy;
  };
  return {entropy_.matrix(identity), entropy_.matrix(diffusion_and_cooling), !entropy_wall()};
}

BandMatrix RadialEquations::spheroidal_friction(int degree) const {
  return poloidal_.matrix([&](int k) { return friction(degree, k).spheroidal; });
}

}  // namespace stiles
