// The spectral solver against exact solutions.
#include "tests/catch.hpp"
#include "tests/random.hpp"
#include "tests/twin/shell_flow.hpp"

namespace stiles::twin {
namespace {

using std::numbers::pi;
using testing::ShellFlow;
using testing::ShellPoint;

SpectralSetup neutral_shell(GridSize grid) {
  SpectralSetup setup;
  setup.grid = grid;
  setup.equations.background = {{}, {.entropy_drop = 0}};
  return setup;
}

}  // namespace

TEST_CASE("a coefficient is the fit between its blends, and their values beyond") {
  const DissipationLaw nu{2e11, {1, 2, 4}, 0.5, 0.1, {10, 3e10}, {100, 1e13}};
  // Six widths from its centre, a step is within exp(−12) = 6e-6 of its end.
  CHECK_THAT(nu(0.5, 30), WithinRel(2e11 * 3 * 3.5, 1e-5));
  CHECK_THAT(nu(0.5, 1), WithinRel(3e10, 1e-5));
  CHECK_THAT(nu(0.5, 200), WithinRel(1e13, 1e-5));
  CHECK_THAT(nu(0.5, 10), WithinRel((3e10 + 2e11 * 3 * 1.5) / 2, 1e-5));
  CHECK(DissipationLaw{7e11}(0.8, 40) == 7e11);
}

TEST_CASE("a table is a line in degree and a cubic in radius, and constant beyond its ends") {
  const DissipationLaw nu{.table = {{0.7, 0.8, 1}, {10, 20}, {1, 2, 2, 4, 4, 8}}};
  CHECK(nu(0.8, 15) == 3);
  CHECK_THAT(nu(0.93, 20), WithinRel(6.6, 1e-12));  // These values lie on a line.
  CHECK(nu(0.5, 0) == 1);
  CHECK(nu(1, 99) == 8);
}

TEST_CASE("a tabulated viscosity damps as its polynomial does, and however rough it is") {
  SpectralSetup setup = neutral_shell({41, 6, 12});
  setup.equations.background = {{.rotation_rate = 0, .heat_capacity = 1e40}, {0, never}};
  setup.options.stretch = GENERATE(0.0, 0.5);
  setup.equations.diffusion.velocity_walls =
      GENERATE(VelocityWall::stress_free, VelocityWall::no_slip);
  setup.stepping.fixed_step = 1e5;
  const auto decay = [&](const DissipationLaw& viscosity) {
    setup.equations.diffusion.viscosity = viscosity;
    ShellFlow flow(setup, [](Variable variable, ShellPoint at) {
      return variable == Variable::u_r ? 1e-9 * std::sin(pi * at.x) * std::sin(at.latitude) : 0;
    });
    flow.run(2e7);
    const double first = flow.solver->diagnose().kinetic_energy;
    flow.run(2e7);
    return std::log(first / flow.solver->diagnose().kinetic_energy);
  };
  // Differences of second order over 40 cells
  CHECK_THAT(decay({.table = {{0.7, 1}, {}, {4e11, 1e12}}}),
             WithinRel(decay({1e12, {-1, 2}}), 0.01));
  CoefficientTable rough;
  for (int n = 0; n <= 30; ++n) {
    rough.radii.push_back(0.7 + 0.01 * n);
    rough.values.push_back(1e12 * std::pow(3, testing::scatter(1, n, 0, 0)));
  }
  const double found = decay({.table = rough});
  CHECK(found > decay({1e12 / 3}));
  CHECK(found < decay({3e12}));
}

TEST_CASE("entropy diffuses and cools at the exact rate, to fourth order in radius") {
  const double stretch = GENERATE(0.0, 0.6);
  const auto error = [&](int radii) {
    SpectralSetup setup = neutral_shell({radii, 4, 8});
    setup.equations.background = {{.boussinesq = true}, setup.equations.background.forcing()};
    setup.equations.diffusion.entropy_walls = ScalarWall::fixed;
    setup.options.stretch = stretch;
    setup.stepping.fixed_step = 1e4;  // which errs by (rate dt)²/12 = 2e-8
    const double rate = 1e12 * std::pow(pi / setup.equations.background.star().depth(), 2) +
                        1 / setup.equations.background.forcing().cooling_time;
    const auto mode = [&](double time) {
      return [=](Variable variable, ShellPoint at) {
        return variable == Variable::entropy ? std::exp(-rate * time) * std::sin(pi * at.x) / at.r
                                             : 0;
      };
    };
    ShellFlow flow(setup, mode(0));
    flow.run(2e7);
    return flow.error(Variable::entropy, mode(2e7));
  };
  const double fine = error(33);
  CHECK(fine < 2e-5);  // (π dr)⁴/90 is 1e-6 on even points, and more where they are stretched
  CHECK(std::log2(error(17) / fine) > 3.8);
}

TEST_CASE("without friction, a spectral mode grows at the rate of linear theory") {
  SpectralSetup setup;
  setup.grid = {25, 8, 16};
  setup.equations.background = {{.rotation_rate = 0}, setup.equations.background.forcing()};
  setup.equations.diffusion.viscosity.value = setup.equations.diffusion.diffusivity.value = 1e4;
  setup.equations.diffusion.entropy_walls = ScalarWall::fixed;
  setup.stepping.fixed_step = 1e4;
  const auto harmonic = [](ShellPoint at) {
    return std::sin(pi * at.x) * std::pow(std::cos(at.latitude), 4) * std::cos(4 * at.longitude);
  };
  ShellFlow flow(setup, [&](Variable variable, ShellPoint at) {
    return variable == Variable::entropy ? 1e-12 * harmonic(at) : 0;
  });
  flow.run(1.2e7);  // for the higher radial modes to fall behind
  const double before = flow.integral(Variable::u_r, harmonic);
  flow.run(1e6);
  // The eigenvalue of the radial equation for degree 4. Time errs by (σ dt)²/4 = 4e-5.
  CHECK_THAT(std::log(flow.integral(Variable::u_r, harmonic) / before) / 1e6,
             WithinRel(1.316284e-6, 2e-4));
}

TEST_CASE("a tilted rigid rotation feels no friction, and stands still among the stars") {
  SpectralSetup setup = neutral_shell({13, 6, 12});
  setup.equations.diffusion.viscosity = {1e14, {2, -1}};
  setup.conserve_angular_momentum = GENERATE(false, true);
  setup.stepping.fixed_step = 500;
  const auto rotation = [&](double time) {
    return [=](Variable variable, ShellPoint at) {
      const double angle = at.longitude + setup.equations.background.star().rotation_rate * time;
      if (variable == Variable::u_theta) return -1e-9 * at.r * std::sin(angle);
      if (variable != Variable::u_phi) return 0.0;
      return -1e-9 * at.r * std::sin(at.latitude) * std::cos(angle);
    };
  };
  ShellFlow flow(setup, rotation(0));
  flow.run(2e5);
  // Adams–Bashforth errs in phase by 5 (Ω dt)² Ω t/12 = 6e-6, and its first step by as much.
  CHECK(flow.error(Variable::u_theta, rotation(2e5)) < 2e-5);
  CHECK(flow.error(Variable::u_phi, rotation(2e5)) < 2e-5);
}

TEST_CASE("the pressure of a faster rotation is the centrifugal one, and its vorticity is known") {
  const SpectralSetup setup = neutral_shell({11, 6, 12});
  const Background& background = setup.equations.background;
  const double spin = 2e-6;
  const auto exact = [&](Variable variable, ShellPoint at) {
    const double arm = at.r * std::cos(at.latitude);
    if (variable != Variable::pressure) return variable == Variable::u_phi ? spin * arm : 0;
    // The constant makes p/ρ̄ + u²/2 zero on average at the top.
    const double head = spin * (setup.equations.background.star().rotation_rate + spin);
    return background.density(at.r) *
           (head * (arm * arm - 2 * std::pow(setup.equations.background.star().radius, 2) / 3) -
            spin * spin * arm * arm / 2);
  };
  const ShellFlow flow(setup, exact);
  CHECK(flow.error(Variable::pressure, exact) < 1e-11);  // all is polynomial
  CHECK_THAT(flow.solver->diagnose().rms_vorticity, WithinRel(2 * spin, 1e-11));
}

}  // namespace stiles::twin
