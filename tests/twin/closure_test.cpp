// The closure in the spectral solver: its exact decay, and what it conserves.
#include <random>

#include "tests/catch.hpp"
#include "tests/twin/shell_flow.hpp"

namespace stiles::twin {
namespace {

using testing::ShellFlow;
using testing::ShellPoint;

/// Nothing but the closure changes a weak flow.
SpectralSetup still_shell(int radii, double step) {
  SpectralSetup setup;
  setup.grid = {radii, 12, 24};
  setup.stepping.fixed_step = step;
  setup.equations.background = {{.rotation_rate = 0}, {0, never}};
  Diffusion& diffusion = setup.equations.diffusion;
  diffusion.viscosity = diffusion.diffusivity = diffusion.resistivity = {1};
  return setup;
}

ClosureTable random_closure(std::mt19937& random, double most) {
  ClosureTable table{{0.7, 0.8, 0.9, 1}, {1, 4, 7}, {}, {}};
  std::uniform_real_distribution<double> draw(-most, most);
  for (std::vector<double>* list : {&table.values, &table.toroidal}) {
    for (std::size_t n = 0; n < table.size(); ++n) list->push_back(std::max(draw(random), 0.0));
  }
  return table;
}

}  // namespace

TEST_CASE("the bands are m = 0 and the quarters of m/L") {
  for (int l = 1; l < 50; ++l) {
    for (int m = 0; m <= l; ++m) CHECK(band_of(l, m) == static_cast<int>(std::ceil(4.0 * m / l)));
  }
}

TEST_CASE("under a closure one mode decays as the inverse of the time") {
  SpectralSetup setup = still_shell(9, 100);
  setup.equations.diffusion.viscosity.closure = {{1}, {1}, {1, 1, 1, 1, 1}, {1, 2, 3, 1e6, 5}};
  // The toroidal flow of degree 3 and order 2, which is in band 3.
  ShellFlow flow(setup, [](Variable variable, ShellPoint at) {
    const double s = std::cos(at.latitude), c = std::sin(at.latitude);
    if (variable == Variable::u_theta) return -20 * s * c * std::sin(2 * at.longitude);
    return variable == Variable::u_phi ? -10 * s * (2 * c * c - s * s) * std::cos(2 * at.longitude)
                                       : 0;
  });
  const Background& star = setup.equations.background;
  const Mesh& mesh = flow.solver->mesh();
  double mass = 0;
  for (std::size_t k = 0; k < mesh.radius.size(); ++k) {
    const double r = mesh.radius[k];
    mass += 4 * std::numbers::pi * r * r * mesh.radius_weight[k] * star.density(r);
  }
  const auto speed = [&] { return std::sqrt(2 * flow.solver->diagnose().kinetic_energy / mass); };
  const double start = speed(), time = 3e4;
  flow.run(time);
  // Its neighbouring degrees are empty, so U is its rms speed over √2.
  const double expected = 1 / (1 / start + 1e6 * time / std::numbers::sqrt2 / star.star().radius);
  CHECK(expected < 0.5 * start);
  CHECK_THAT(speed(), WithinRel(expected, 1e-3));  // The first step is of first order.
}

TEST_CASE("any closure takes energy, and leaves the angular momentum and a scalar's sum") {
  std::mt19937 random(GENERATE(1, 2, 3, 4, 5));
  SpectralSetup setup = still_shell(25, 100);
  setup.equations.tracers = {{"dye", 0, 0, {1}}};
  setup.equations.magnetism.enabled = true;
  setup.equations.magnetism.seed = {.amplitude = 1e-3, .number = random()};
  std::array<double, 6> c{};
  for (double& one : c) one = std::normal_distribution<double>()(random);
  const ShellFlow::Formula start = [c](Variable variable, ShellPoint at) {
    const double s = std::cos(at.latitude), z = std::sin(at.latitude),
                 x = s * std::cos(at.longitude);
    const double wave = std::sin(3 * c[0] * x + 3 * c[1] * z + 4 * c[2] * at.x + c[3]);
    if (variable == Variable::u_phi) return s * (c[4] + wave);
    if (variable == Variable::u_r) return c[5] * wave * at.x * (1 - at.x);
    return variable.name == "dye" ? 1 + wave : 0;
  };
  const auto after_a_while = [&] {
    ShellFlow flow(setup, start);
    flow.run(1000);
    return flow.solver->diagnose();
  };
  const Diagnostics plain = after_a_while();
  Diffusion& diffusion = setup.equations.diffusion;
  for (DissipationLaw* law :
       {&diffusion.viscosity, &diffusion.resistivity, &setup.equations.tracers[0].diffusivity}) {
    law->closure = random_closure(random, 1e7);
  }
  const Diagnostics damped = after_a_while();
  CHECK(damped.kinetic_energy < (1 - 1e-4) * plain.kinetic_energy);
  CHECK(damped.magnetic->energy < (1 - 1e-4) * plain.magnetic->energy);
  CHECK(damped.tracers[0].rms < (1 - 1e-5) * plain.tracers[0].rms);
  // The flow moves by 1e-7 of the depth, and only the errors of that can differ.
  CHECK_THAT(damped.tracers[0].mean, WithinRel(plain.tracers[0].mean, 1e-8));
  const auto [x, y, z] = plain.angular_momentum;
  for (int axis = 0; axis < 3; ++axis) {
    CHECK_THAT(damped.angular_momentum[axis],
               WithinAbs(plain.angular_momentum[axis], 1e-7 * std::hypot(x, y, z)));
  }
}

TEST_CASE(
    "the zonal factor acts on the zonal flow as a larger viscosity does, and on nothing else") {
  SpectralSetup setup = still_shell(13, 1e4);
  const auto energies = [&](double viscosity, double factor) {
    setup.equations.diffusion.viscosity = {viscosity};
    setup.equations.diffusion.viscosity.closure.zonal = factor;
    ShellFlow flow(setup, [](Variable variable, ShellPoint at) {
      const double wave = std::sin(at.latitude) * (1 + std::cos(2 * at.longitude));
      return variable == Variable::u_phi ? 1e-9 * at.x * std::cos(at.latitude) * wave : 0;
    });
    flow.run(1e6);
    return flow.solver->diagnose();
  };
  const Diagnostics own = energies(1e13, 3), weak = energies(1e13, 1), strong = energies(3e13, 1);
  CHECK(strong.zonal_kinetic_energy < 0.95 * weak.zonal_kinetic_energy);
  CHECK_THAT(own.zonal_kinetic_energy, WithinRel(strong.zonal_kinetic_energy, 1e-9));
  CHECK_THAT(own.convective_kinetic_energy, WithinRel(weak.convective_kinetic_energy, 1e-9));
}

}  // namespace stiles::twin
