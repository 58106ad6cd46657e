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

TEST_CASE("single precision changes a flow only by its round-off") {
  SpectralSetup setup = viscous_shell(GENERATE(9, 16, 21), 4000);  // whole and partial packs
  setup.equations.diffusion.viscous_heating = setup.equations.diffusion.ohmic_heating = true;
  setup.equations.tracers = {{"salt", -1e-6, 1}};
  setup.equations.magnetism.enabled = true;
  setup.equations.magnetism.seed.amplitude = 3e3;
  ShellFlow exact(setup, blobs());
  setup.options.single_precision = true;
  ShellFlow rounded(setup, blobs());
  exact.run(1e5);
  rounded.run(1e5);
  for (const Variable& variable : setup.equations.variables()) {
    const std::vector<double> values = exact.read(variable);
    const double error =
        testing::max_difference(rounded.read(variable), values) / testing::max_norm(values);
    CHECK(error < 1e-4);  // 25 steps, and a curl that differences the errors
    CHECK(error > 1e-10);
  }
}

TEST_CASE("a sharp Courant number lengthens the step, and keeps the flow") {
  SpectralSetup setup = viscous_shell(33, 0);
  setup.equations.diffusion.viscosity = setup.equations.diffusion.diffusivity = {1e13};
  const auto run = [&] {
    ShellFlow flow(setup, blobs());
    int steps = 0;
    for (double left = 2e6; left > 0; ++steps) left -= flow.solver->advance(left).dt;
    return std::pair{steps, flow.solver->diagnose().kinetic_energy};
  };
  const auto [usual_steps, usual_energy] = run();
  setup.options.sharp_courant = true;
  const auto [steps, energy] = run();
  CHECK(steps < 0.8 * usual_steps);
  CHECK_THAT(energy, WithinRel(usual_energy, 0.02));
}

TEST_CASE("a sharp Courant number stays stable where the usual one is sharp already") {
  // A rigid rotation carries the highest order at exactly the frequency that the usual one assumes.
  SpectralSetup setup = viscous_shell(7, 0);
  setup.equations.background = {{.rotation_rate = 0, .heat_capacity = 1e30}, {0, never}};
  setup.equations.diffusion.viscosity = {1e15};
  setup.equations.diffusion.diffusivity = {1e9};
  setup.stepping.max_step = 1e6;
  setup.options.sharp_courant = true;
  const int order = GENERATE(1, 3, 7);
  ShellFlow flow(setup, [order](Variable variable, ShellPoint at) {
    const Complex across = std::polar(std::cos(at.latitude), at.longitude);
    if (variable == Variable::entropy)
      return (std::pow(across, order) + 1e-3 * std::pow(across, 7)).real();
    return variable == Variable::u_phi ? 1e-5 * at.r * std::cos(at.latitude) : 0;
  });
  const double start = testing::max_norm(flow.read(Variable::entropy));
  flow.run(1e7);
  CHECK(testing::max_norm(flow.read(Variable::entropy)) < 1.05 * start);
}

TEST_CASE("the highest degree's poloidal flow convects as if the star did not rotate") {
  SpectralSetup setup = viscous_shell(13, 0);
  setup.equations.background = {{.rotation_rate = 6e-5}, {1e4, never}};
  setup.equations.diffusion.viscosity = setup.equations.diffusion.diffusivity = {1e12};
  const auto growth = [&](TopPoloidal top) {
    setup.options.top_poloidal = top;
    ShellFlow flow(setup, [](Variable variable, ShellPoint at) {
      return variable == Variable::entropy
                 ? 1e-6 * at.x * (1 - at.x) * std::exp(3 * std::sin(at.latitude))
                 : 0;
    });
    flow.run(2e6);
    const double before = flow.solver->diagnose().meridional_kinetic_energy;
    flow.run(6e6);
    return flow.solver->diagnose().meridional_kinetic_energy / before;
  };
  // The Taylor–Proudman theorem forbids axisymmetric convection at so fast a rotation.
  CHECK(growth(TopPoloidal::keep) > 100);
  CHECK(growth(TopPoloidal::drop) < 2);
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
  if (GENERATE(false, true)) {
    setup.options.single_precision = setup.options.sharp_courant = true;
    setup.equations.diffusion.viscous_heating = false;
    setup.equations.diffusion.viscosity.closure = {{1}, {1}, {10, 20, 30, 40, 50}, {}, 2};
  }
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
