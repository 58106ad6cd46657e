// The spectral solver on a strong flow: what it conserves, and how fast it converges.
#include "core/error.hpp"
#include "tests/catch.hpp"
#include "tests/twin/shell_flow.hpp"

namespace stiles::twin {
namespace {

using testing::ShellFlow;
using testing::ShellPoint;

SpectralSetup viscous_shell(int radii, double step) {
  SpectralSetup setup;
  setup.grid = {radii, 12, 24};
  setup.stepping.fixed_step = step;
  setup.equations.diffusion.viscosity = {4e13, {3, -2}};
  setup.equations.diffusion.diffusivity = {4e13, {0, 0, 1}};
  setup.options.stretch = 0.3;
  return setup;
}

/// Smooth blobs, whose flow crosses the shell in a week. They repeat `fold` times in longitude.
ShellFlow::Formula blobs(int fold = 1) {
  return [fold](Variable variable, ShellPoint at) {
    if (variable != Variable::entropy) return 0.0;
    const Complex across = std::pow(std::polar(std::cos(at.latitude), at.longitude), fold);
    return 4e4 * std::pow(4 * at.x * (1 - at.x), 4) *
           (across.real() * (1 + std::sin(at.latitude)) + (across * across).imag());
  };
}

double kinetic_energy_after(const SpectralSetup& setup, double time, int fold = 1) {
  ShellFlow flow(setup, blobs(fold));
  flow.run(time);
  return flow.solver->diagnose().kinetic_energy;
}

}  // namespace

TEST_CASE("the spectral solver is of second order in time") {
  const Scheme scheme = GENERATE(Scheme::two_step, Scheme::three_step);
  const auto energy = [&](double step) {
    SpectralSetup setup = viscous_shell(13, step);
    setup.options.scheme = scheme;
    return kinetic_energy_after(setup, 4e5);
  };
  const double middle = energy(500);
  CHECK_THAT(std::log2((energy(1000) - middle) / (middle - energy(250))), WithinAbs(2, 0.15));
}

TEST_CASE("the spectral solver is of fourth order in radius, with either kind of wall") {
  const bool rigid = GENERATE(false, true);
  const auto energy = [&](int radii) {
    SpectralSetup setup = viscous_shell(radii, 1000);
    setup.equations.diffusion.velocity_walls =
        rigid ? VelocityWall::no_slip : VelocityWall::stress_free;
    setup.equations.diffusion.entropy_walls = rigid ? ScalarWall::fixed : ScalarWall::zero_gradient;
    return kinetic_energy_after(setup, 4e5);
  };
  const double middle = energy(65);
  CHECK(std::log2(std::abs((energy(33) - middle) / (middle - energy(129)))) > 3.7);
}

TEST_CASE("viscous heating returns to the entropy what friction takes from the flow") {
  SpectralSetup setup = viscous_shell(65, 500);
  setup.equations.background = {{}, {0, never}};
  setup.equations.diffusion.viscous_heating = true;
  setup.equations.diffusion.diffusivity.value = 1e13;
  const Background& background = setup.equations.background;
  // The total energy has ρ̄T̄S, since the work of buoyancy moves entropy to a lower T̄.
  const auto drift = [&] {
    ShellFlow flow(setup, blobs());
    flow.run(4e5);  // from no kinetic energy, and no net heat
    const double kinetic = flow.solver->diagnose().kinetic_energy;
    return 1 + flow.integral(Variable::entropy, [&](ShellPoint at) {
      return background.density(at.r) * background.temperature(at.r) / kinetic;
    });
  };
  const double with_heating = drift();
  setup.equations.diffusion.viscous_heating = false;
  const double lost = -drift();
  CHECK(lost > 0.1);
  CHECK(std::abs(with_heating) < 1e-3 * lost);  // truncation; a wrong term would leave percents
}

TEST_CASE("a held angular momentum stays at round-off") {
  SpectralSetup setup = viscous_shell(9, 4000);
  const auto drift = [&] {
    ShellFlow flow(setup, blobs());
    flow.run(4e5);
    const auto [x, y, z] = flow.solver->diagnose().angular_momentum;
    return std::hypot(x, y, z);
  };
  const double unheld = drift();
  setup.conserve_angular_momentum = true;
  CHECK(drift() < 1e-10 * unheld);
}

TEST_CASE("a symmetry changes nothing in a flow that has it") {
  SpectralSetup setup = viscous_shell(9, 4000);
  setup.equations.diffusion.viscous_heating = true;
  const double whole = kinetic_energy_after(setup, 2e5, 3);
  setup.options.symmetry = 3;
  CHECK_THAT(kinetic_energy_after(setup, 2e5, 3), WithinRel(whole, 1e-12));
}

TEST_CASE("each degree feels its own viscosity and diffusivity") {
  SpectralSetup setup = viscous_shell(9, 4000);
  setup.equations.background = {{.rotation_rate = 0}, setup.equations.background.forcing()};
  const auto energy = [&] {
    ShellFlow flow(setup, [](Variable variable, ShellPoint at) {  // weak, and of degree 2 alone
      return 1e-10 * blobs()(variable, {at.r, at.x, 0, 0}) * std::sin(2 * at.latitude) *
             std::cos(at.longitude);
    });
    flow.run(4e5);
    return flow.solver->diagnose().kinetic_energy;
  };
  const double uniform = energy();
  for (DissipationLaw* coefficient :
       {&setup.equations.diffusion.viscosity, &setup.equations.diffusion.diffusivity}) {
    coefficient->intercept = coefficient->slope = 1.0 / 3;
  }
  CHECK_THAT(energy(), WithinRel(uniform, 1e-9));
}

TEST_CASE("the spectral solver gives the same bits on any number of ranks", "[mpi]") {
  SpectralSetup setup = viscous_shell(19, 0);
  setup.equations.diffusion.viscous_heating = setup.conserve_angular_momentum = true;
  setup.equations.tracers = {{"salt", -1e-6, 1}};
  ShellFlow alone(setup, blobs());
  ShellFlow shared(setup, blobs(), Communicator());
  alone.run(4e4);
  shared.run(4e4);
  const std::size_t start =
      alone.solver->block().row_offset(shared.solver->block().radius.begin, 0);
  for (const Variable& variable : setup.equations.variables()) {
    const std::vector<double> part = shared.read(variable);
    CHECK(std::equal(part.begin(), part.end(), alone.read(variable).begin() + start));
  }
}

TEST_CASE("a spectral state that is not finite stops all ranks", "[mpi]") {
  ShellFlow flow(
      viscous_shell(13, 0),
      [](Variable variable, ShellPoint at) {
        return variable == Variable::entropy && at.x == 1 ? std::nan("") : 0;
      },
      Communicator());
  CHECK_THROWS_AS(flow.run(1e3), RunError);
}

}  // namespace stiles::twin
