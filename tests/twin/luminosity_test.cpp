// The spectral solver, driven by a luminosity.
#include "tests/bessel.hpp"
#include "tests/catch.hpp"
#include "tests/twin/shell_flow.hpp"

namespace stiles::twin {
namespace {

using std::numbers::pi;
using testing::ShellFlow;
using testing::ShellPoint;

SpectralSetup heated_shell(int radii, double cooling_layer, double cooling_time = never) {
  SpectralSetup setup;
  setup.grid = {radii, 4, 8};
  setup.stepping.fixed_step = 1e5;
  setup.options.scheme = Scheme::three_step;
  const Driving driving{.luminosity = solar_luminosity, .cooling_layer = cooling_layer};
  setup.equations.background = {
      {.rotation_rate = 0}, {.entropy_drop = 0, .cooling_time = cooling_time, .driving = driving}};
  setup.equations.diffusion.viscosity.value = 1e14;
  setup.equations.diffusion.diffusivity = {1e14, {0, 0, 1}};
  return setup;
}

double ripple(Variable variable, ShellPoint at) {
  if (variable != Variable::entropy) return 0;
  return std::sin(pi * at.x) * std::cos(at.latitude) * std::cos(at.longitude);
}

/// The steady entropy of diffusion alone, less its value at the top.
double conducted(const Equations& equations, double from) {
  const Background& star = equations.background;
  const double top = star.star().radius;
  const auto fall = [&](double r) {
    return star.luminosity()(r) / (4 * pi * r * r * star.density(r) * star.temperature(r) *
                                   equations.diffusion.diffusivity(r / top, 0));
  };
  double sum = 0;
  for (int n = 0; n < 40; ++n) {
    sum +=
        short_integral(fall, std::lerp(from, top, n / 40.0), std::lerp(from, top, (n + 1) / 40.0));
  }
  return sum;
}

}  // namespace

TEST_CASE("below the onset, the spectral solver conducts its luminosity with the exact profile") {
  const bool through_wall = GENERATE(true, false);
  // The relaxation is fast, and must spare the mean.
  SpectralSetup setup = through_wall ? heated_shell(25, 0, 1e6) : heated_shell(97, 0.25, 1e6);
  setup.options.stretch = 0.5;
  if (through_wall) setup.equations.diffusion.entropy_walls.outer = ScalarWall::fixed;
  ShellFlow flow(setup, ripple);
  flow.run(through_wall ? 6e7 : 1.5e7);
  const double top = flow.read(Variable::entropy).back();
  if (through_wall) CHECK(top == 0);
  CHECK(flow.error(Variable::entropy, [&](Variable, ShellPoint at) {
    return top + conducted(setup.equations, at.r);
  }) < 1e-4);
}

TEST_CASE("where no heat leaves, the source adds none, however coarse the cooling layer's grid") {
  SpectralSetup setup = heated_shell(GENERATE(17, 22), 0.12);
  setup.equations.diffusion.diffusivity.value = 1;
  ShellFlow flow(setup, [](Variable, ShellPoint) { return 0.0; });
  flow.run(1e6);
  CHECK(std::abs(flow.solver->diagnose().thermal->thermal_energy) < 1e-12 * solar_luminosity * 1e6);
  CHECK(flow.read(Variable::entropy).front() > 0);
}

TEST_CASE("without viscous heating, the work of buoyancy returns, so that the heat is kept") {
  SpectralSetup setup = heated_shell(33, 0.25);
  setup.grid = {33, 8, 16};
  setup.stepping.fixed_step = 2e3;
  setup.equations.diffusion.viscosity.value = 1e13;
  ShellFlow flow(setup, [](Variable variable, ShellPoint at) {
    return 2e4 * std::sin(pi * at.x) * ripple(variable, at);
  });
  flow.run(2e5);
  const Diagnostics end = flow.solver->diagnose();
  // Without the term, the heat would fall by the kinetic energy and all that friction has taken.
  CHECK(std::abs(end.thermal->thermal_energy) < 1e-3 * end.kinetic_energy);
}

TEST_CASE("a change of the mean entropy leaves a held wall alone") {
  SpectralSetup setup = heated_shell(9, 0);
  setup.equations.diffusion.entropy_walls.outer = ScalarWall::fixed;
  ShellFlow flow(setup, ripple);
  flow.read(Variable::entropy);
  flow.solver->add_to_mean_entropy(std::vector<double>(9, 3));
  CHECK(flow.error(Variable::entropy, [](Variable variable, ShellPoint at) {
    return ripple(variable, at) + (at.x < 1 ? 3 : 0);
  }) < 1e-13);
}

TEST_CASE("each wall holds the flow in its own way in the spectral solver") {
  SpectralSetup setup;
  setup.grid = {25, 4, 8};
  setup.stepping.fixed_step = 1e4;
  setup.equations.background = {{.rotation_rate = 0, .boussinesq = true}, {0, never}};
  setup.equations.diffusion.viscosity.value = 1e13;
  const bool inner_slips = GENERATE(false, true);
  PerWall<VelocityWall>& walls = setup.equations.diffusion.velocity_walls;
  (inner_slips ? walls.outer : walls.inner) = VelocityWall::no_slip;
  const Star& star = setup.equations.background.star();
  const testing::ShellMode::Wall slips = 1, sticks;
  const testing::ShellMode mode(2, star.inner_radius(), star.radius, inner_slips ? slips : sticks,
                                inner_slips ? sticks : slips);
  const auto exact = [&](double time) {
    const double size = 1e-9 * std::exp(-1e13 * mode.wavenumber * mode.wavenumber * time);
    return [&, size](Variable variable, ShellPoint at) {
      return variable == Variable::u_phi ? size * mode(at.r) * std::sin(2 * at.latitude) : 0;
    };
  };
  ShellFlow flow(setup, exact(0));
  flow.run(4e6);
  CHECK(flow.error(Variable::u_phi, exact(4e6)) < 1e-5);
}

TEST_CASE("a stable layer above stays quiet in the spectral solver, and sets no step") {
  SpectralSetup setup;
  setup.grid = {33, 8, 16};
  setup.equations.background = {
      {.aspect_ratio = 0.6, .rotation_rate = 0},
      {.entropy_drop = 0,
       .cooling_time = never,
       .stable_layer_above = {0.85, 0.05, 1e-3},
       .driving = {.luminosity = solar_luminosity, .cooling_layer = 0.3}}};
  setup.equations.diffusion.viscosity.value = setup.equations.diffusion.diffusivity.value = 3e12;
  ShellFlow flow(setup,
                 [](Variable variable, ShellPoint at) { return 300 * ripple(variable, at); });
  for (int step = 0; step < 400; ++step) REQUIRE(flow.solver->advance(never).dt > 10 / 1e-3);
  const std::vector<double> u_r = flow.read(Variable::u_r);
  const auto fastest_on = [&](int k) {
    testing::MaxNorm fastest;
    for (int n = 0; n < 8 * 16; ++n) fastest.add(u_r[k * 8 * 16 + n]);
    return fastest.value();
  };
  const Background& star = setup.equations.background;
  CHECK(fastest_on(10) > 0.1 * star.mixing_length_speed(star.convection_zone().middle()));
  CHECK(fastest_on(28) < 1e-3 * fastest_on(10));
}

}  // namespace stiles::twin
