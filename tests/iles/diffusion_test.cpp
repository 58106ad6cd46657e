// The MPDATA solver with explicit dissipation, and with the paper's walls.
#include <numbers>

#include "physics/noise.hpp"
#include "tests/bessel.hpp"
#include "tests/catch.hpp"
#include "tests/iles/flow.hpp"
#include "tests/random.hpp"
#include "tests/threads.hpp"
#include "tests/twin/shell_flow.hpp"

namespace stiles::iles::diffusion_test {

using std::cos;
using std::sin;
using testing::Flow;
using testing::Place;
using testing::ShellMode;

/// Each level halves the spacing.
GridSize grid_of(int level) { return {(8 << level) + 1, 12 << level, 24 << level}; }

/// A thick shell without rotation, in which nothing but diffusion acts on weak fields.
MpdataSetup still_shell(GridSize grid, bool boussinesq) {
  MpdataSetup setup;
  setup.equations.background = {
      {.aspect_ratio = 0.35, .rotation_rate = 0, .heat_capacity = 1e40, .boussinesq = boussinesq},
      {0, never}};
  setup.grid = grid;
  setup.equations.diffusion = {};
  return setup;
}

/// A harmonic of degree 2 with the orders 0, 1 and 2, so that it has all that a pole may see.
double harmonic(double latitude, double longitude) {
  const double s = sin(latitude), c = cos(latitude);
  return s * s - 1.0 / 3 + s * c * cos(longitude) + c * c * sin(2 * longitude) / 2;
}

/// The southward and eastward parts of its gradient on the unit sphere.
std::array<double, 2> harmonic_gradient(double latitude, double longitude) {
  const double s = sin(latitude), c = cos(latitude);
  return {-2 * s * c - (c * c - s * s) * cos(longitude) + s * c * sin(2 * longitude),
          -s * sin(longitude) + c * cos(2 * longitude)};
}

enum class Decaying { entropy, toroidal_flow, toroidal_field, poloidal_field };

/// The relative error of the rate at which the slowest mode of degree 2 decays. `held` chooses the
/// walls on which the mode vanishes.
double decay_error(Decaying what, bool held, int level, double stretch) {
  using enum Decaying;
  MpdataSetup setup = still_shell(grid_of(level), true);
  setup.stretch.strength = stretch;
  setup.equations.diffusion.entropy_walls = held ? ScalarWall::fixed : ScalarWall::zero_gradient;
  setup.equations.diffusion.velocity_walls =
      held ? VelocityWall::no_slip : VelocityWall::stress_free;
  const bool magnetic = what == toroidal_field || what == poloidal_field;
  const auto wall =
      held == (what == toroidal_field) ? MagneticWall::radial : MagneticWall::conductor;
  setup.equations.magnetism = {magnetic, wall, wall};
  const Star& star = setup.equations.background.star();
  const auto power = held ? ShellMode::Wall() : magnetic ? -1 : what == entropy ? 0 : 1;
  const ShellMode mode(2, star.inner_radius(), star.radius, power, power);
  const double rate = 1e12 * mode.wavenumber * mode.wavenumber;
  setup.stepping.fixed_step = 0.05 / rate / (1 << level);

  const std::array components = magnetic
                                    ? std::array{Variable::b_r, Variable::b_theta, Variable::b_phi}
                                    : std::array{Variable::u_r, Variable::u_theta, Variable::u_phi};
  const Variable up = components[0], south = components[1], east = components[2];
  const Variable scalar = what == entropy ? Variable::entropy : up;
  const auto pattern = [&](Variable variable, Place at) {
    const auto [southward, eastward] = harmonic_gradient(at.latitude, at.longitude);
    const double y = harmonic(at.latitude, at.longitude);
    if (what == entropy) return variable == scalar ? y : 0;
    if (what != poloidal_field)
      return variable == south ? eastward : variable == east ? -southward : 0;
    return variable == scalar ? y : variable == south ? southward : variable == east ? eastward : 0;
  };
  const Flow flow(setup);
  std::vector<double> value, slope;  // the radial parts
  for (const double r : flow.solver->mesh().radius) {
    const double x = r / star.radius;
    value.push_back(what == poloidal_field ? 6 * mode(r) / x : mode(r));
    slope.push_back((1.0001 * mode(1.0001 * r) - 0.9999 * mode(0.9999 * r)) / (0.0002 * x));
  }
  flow.start([&](Variable variable, Place at) {
    return 1e-9 * pattern(variable, at) *
           (what == poloidal_field && variable != scalar ? slope : value)[at.k];
  });
  const Variable watched = what == entropy || what == poloidal_field ? scalar : east;
  const auto size_after = [&](double time) {
    flow.run(time);
    return flow.project(watched,
                        [&](Place at) { return at.r * at.r * value[at.k] * pattern(watched, at); });
  };
  const double first = size_after(0.2 / rate);
  return std::log(first / size_after(0.2 / rate)) / 0.2 - 1;
}

TEST_CASE("entropy, flow and field decay at their exact rates, to second order") {
  using enum Decaying;
  const Decaying what = GENERATE(entropy, toroidal_flow, toroidal_field, poloidal_field);
  const bool held = GENERATE(false, true);
  const double stretch = GENERATE(0.0, 0.8);
  if (stretch > 0 && held != (what == toroidal_flow || what == poloidal_field))
    return;  // for speed
  const double coarse = decay_error(what, held, 1, stretch),
               fine = decay_error(what, held, 2, stretch);
  CAPTURE(what, held, stretch, coarse, fine);
  CHECK(std::abs(fine) < 0.01);
  CHECK(std::log2(coarse / fine) > 1.8);
}

TEST_CASE("an overturning flow decays as in the spectral solver, with ρ̄ and ν that vary") {
  Diffusion diffusion;
  diffusion.viscosity = {1e12, {0.2, 0, 3}};
  diffusion.velocity_walls = GENERATE(VelocityWall::stress_free, VelocityWall::no_slip);
  const Background star = still_shell({}, false).equations.background;
  const auto overturning = [&](Variable variable, auto at) {
    const double phase =
        std::numbers::pi * (at.r - star.star().inner_radius()) / star.star().depth();
    const double size = 1e12 / (star.density(at.r) * at.r);
    const double shear = size * std::numbers::pi * sin(2 * phase) / star.star().depth();
    const auto [southward, eastward] = harmonic_gradient(at.latitude, at.longitude);
    if (variable == Variable::u_theta) return shear * southward;
    if (variable == Variable::u_phi) return shear * eastward;
    const double up =
        6 * size / at.r * std::pow(sin(phase), 2) * harmonic(at.latitude, at.longitude);
    return variable == Variable::u_r ? up : 0;
  };
  const double time = 2e7;
  const auto decay = [&](auto& flow) {
    flow.run(time);
    const double first = flow.solver->diagnose().kinetic_energy;
    flow.run(time);
    return std::log(first / flow.solver->diagnose().kinetic_energy);
  };
  twin::SpectralSetup exact{{star}, {65, 6, 12}, {.fixed_step = time / 200}, {}};
  exact.equations.diffusion = diffusion;
  testing::ShellFlow twin(exact, overturning);
  const double expected = decay(twin);
  REQUIRE(expected > 0.3);
  const double stretch = GENERATE(0.0, 0.5);
  if (stretch > 0 && diffusion.velocity_walls.inner != VelocityWall::no_slip) return;  // for speed
  const auto error = [&](int level) {
    MpdataSetup setup = still_shell(grid_of(level), false);
    setup.stretch.strength = stretch;
    setup.equations.diffusion = diffusion;
    setup.stepping.fixed_step = time / (5 << level);
    setup.numerics.pressure_tolerance = 1e-14;
    const Flow flow(setup);
    flow.start(overturning);
    return decay(flow) / expected - 1;
  };
  const double coarse = error(1), fine = error(2);
  CAPTURE(diffusion.velocity_walls.inner, stretch, coarse, fine);
  CHECK(std::abs(fine) < 0.01);
  CHECK(std::log2(coarse / fine) > 1.7);
}

TEST_CASE("on stretched radii, a luminosity at rest has the conductive profile, to second order") {
  constexpr double kappa = 1e14;
  const double stretch = GENERATE(0.5, 0.8);
  Forcing forcing{0, never};
  forcing.driving = {.luminosity = 1e30, .cooling_layer = 0};
  const Background star({.rotation_rate = 0, .density_scale_heights = 3}, forcing);
  // The heating goes as ρ̄T̄, and L = −4πr²ρ̄T̄κ dS/dr. Both integrals by the midpoint rule.
  constexpr int steps = 20000;
  const double bottom = star.star().inner_radius(), dr = star.star().depth() / steps;
  std::vector<double> exact(steps + 1);
  double heated = 0;
  for (int n = 0; n < steps; ++n) {
    const double r = bottom + (n + 0.5) * dr;
    const double heat = 4 * std::numbers::pi * r * r * star.density(r) * star.temperature(r);
    exact[n + 1] = exact[n] - (heated + heat * dr / 2) / (heat * kappa) * dr;
    heated += heat * dr;
  }
  for (double& value : exact) value = (value - exact.back()) * forcing.driving.luminosity / heated;

  const auto error = [&](int radii) {
    MpdataSetup setup;
    setup.equations = {star, {{kappa}, {kappa}, {0}}};
    setup.equations.diffusion.entropy_walls = {ScalarWall::zero_gradient, ScalarWall::fixed};
    setup.grid = {radii, 4, 8};
    setup.stretch.strength = stretch;
    const double diffusion_time = std::pow(star.star().depth(), 2) / kappa;
    setup.stepping.fixed_step = diffusion_time / 10;
    const Flow flow(setup);
    flow.start([](Variable, Place) { return 0; });
    flow.run(60 * diffusion_time);
    const std::vector<double> found = flow.read(Variable::entropy);
    testing::MaxNorm norm;
    flow.visit([&](std::size_t n, Place at, double) {
      const double place = std::min((at.r - bottom) / dr, steps - 1e-9);
      const auto below = static_cast<std::size_t>(place);
      norm.add(found[n] - std::lerp(exact[below], exact[below + 1], place - below));
    });
    return flow.ranks.max(norm.value()) / exact.front();
  };
  const double coarse = error(33), fine = error(65);
  CAPTURE(stretch, coarse, fine);
  CHECK(fine < 1e-3);
  CHECK_THAT(std::log2(coarse / fine), WithinAbs(2, 0.1));
}

TEST_CASE("a rigid rotation about any axis feels no friction") {
  // With equal steps in longitude and latitude, it has no divergence on the grid either.
  MpdataSetup setup = still_shell({7, 10, 20}, false);
  setup.stretch.strength = GENERATE(0.0, 0.5);
  setup.equations.diffusion.viscosity = {1e13, {2, -1}};
  setup.stepping.fixed_step = 1e7;
  const Flow flow(setup);
  flow.start([](Variable variable, Place at) {
    if (variable == Variable::u_theta) return -1e-25 * at.r * sin(at.longitude);
    if (variable != Variable::u_phi) return 0.0;
    return 1e-25 * at.r * (cos(at.latitude) - sin(at.latitude) * cos(at.longitude));
  });
  const double energy = flow.solver->diagnose().kinetic_energy;
  flow.run(1e9);  // several times that of diffusion across the shell
  CHECK_THAT(flow.solver->diagnose().kinetic_energy, WithinRel(energy, 1e-10));
}

void start_at_random(const Flow& flow, double size) {
  flow.solver->start([&](Variable variable, std::span<double> values) {
    const Block block = flow.solver->block();
    for_each_row(block, [&](int k, int j) {
      for (int i = 0; i < block.longitudes; ++i) {
        const int seed = static_cast<unsigned char>(variable.name.back());
        values[block.row_offset(k, j) + i] =
            variable == Variable::pressure ? 0 : size * (0.3 + testing::scatter(seed, k, j, i));
      }
    });
  });
}

double total_entropy(const Flow& flow, const Background& star, bool as_heat) {
  return flow.project(Variable::entropy, [&](Place at) {
    return at.r * at.r * star.density(at.r) * (as_heat ? star.temperature(at.r) : 1);
  });
}

TEST_CASE("noise dies out at steps far beyond the explicit limit, and keeps its heat", "[mpi]") {
  MpdataSetup setup = still_shell({9, 24, 48}, false);
  Star star = setup.equations.background.star();
  std::tie(star.rotation_rate, setup.stretch.strength) =
      GENERATE(std::pair{0.0, 0.0}, std::pair{3e-8, 0.0}, std::pair{3e-8, 0.6});
  setup.equations.background = {star, setup.equations.background.forcing()};
  setup.equations.diffusion.viscosity =
      setup.equations.diffusion.diffusivity = {1e13, {0.1, 0, 0, 3}};
  setup.equations.diffusion.velocity_walls =
      GENERATE(VelocityWall::stress_free, VelocityWall::no_slip);
  setup.stepping.fixed_step = 1e7;  // 20 times that limit in radius, and 10⁴ times beside a pole
  setup.numerics.pressure_tolerance = 1e-16;
  const Flow flow(setup);
  start_at_random(flow, 1e-9);
  const double heat = total_entropy(flow, setup.equations.background, true);
  const double first = flow.solver->diagnose().convective_kinetic_energy;
  flow.run(100 * setup.stepping.fixed_step);
  // What is left is a rigid rotation, if the walls allow one.
  CHECK(flow.solver->diagnose().convective_kinetic_energy < 2e-3 * first);
  CHECK_THAT(total_entropy(flow, setup.equations.background, true), WithinRel(heat, 1e-9));
  const std::vector<double> eastward = flow.read(Variable::u_phi);
  testing::MaxNorm slip;
  flow.visit([&](std::size_t n, Place at, double) { slip.add(at.k % 8 == 0 ? eastward[n] : 0); });
  CHECK((flow.ranks.max(slip.value()) == 0) ==
        (setup.equations.diffusion.velocity_walls == VelocityWall::no_slip));
}

TEST_CASE("the paper's walls keep angular momentum and entropy, and let no noise grow", "[mpi]") {
  MpdataSetup setup = still_shell({GENERATE(4, 9), 12, 22}, false);
  setup.equations.diffusion = Diffusion::none();
  setup.numerics.impose_walls = true;
  setup.stretch.strength = GENERATE(0.0, 0.3);
  const Flow flow(setup), whole(setup, Communicator(MPI_COMM_SELF));
  // So weak that nothing is advected.
  start_at_random(flow, 1e-12), start_at_random(whole, 1e-12);
  const double spin = flow.solver->diagnose().angular_momentum[2];
  const double entropy = total_entropy(flow, setup.equations.background, false);
  const double energy = flow.solver->diagnose().kinetic_energy;
  for (int step = 0; step < 100; ++step) flow.solver->advance(never), whole.solver->advance(never);
  CHECK_THAT(flow.solver->diagnose().angular_momentum[2], WithinRel(spin, 1e-12));
  CHECK_THAT(total_entropy(flow, setup.equations.background, false), WithinRel(entropy, 1e-12));
  CHECK(flow.solver->diagnose().kinetic_energy < energy);
  for (const Variable& variable : flow_variables()) {
    CHECK(testing::relative_difference(flow, whole, variable) < 1e-5);  // by the solve's round-off
  }
}

TEST_CASE("with every part of a step, threads change no bit and ranks only round-off", "[mpi]") {
  MpdataSetup setup;
  setup.equations.background = {{.aspect_ratio = 0.6}, {.stable_layer = {0.75, 0.05, 1e-4}}};
  setup.grid = {12, 14, GENERATE(16, 22)};
  setup.equations.magnetism = {.enabled = true, .seed = {.amplitude = 3000}};
  setup.equations.diffusion = Diffusion{{1e14, {2, -1}}, {3e13}, {1e14, {0, 1}}};
  setup.equations.tracers = {{"helium", -1e-3, 1e-3, {2e13}}, {"lithium", 0, 1e-9, {0}}};
  setup.numerics.pressure_tolerance = 1e-13;
  setup.numerics.record_tendencies = true;
  if (GENERATE(false, true)) {
    setup.equations.diffusion.velocity_walls = VelocityWall::no_slip;
    setup.equations.diffusion.entropy_walls = ScalarWall::fixed;
    setup.numerics.advection = {.passes = 3, .limiter = false};
  } else {
    setup.numerics.impose_walls = setup.numerics.conserve_angular_momentum = true;
  }
  const auto run = [&](int threads, const Communicator& ranks) {
    const testing::WithThreads chosen(threads);
    Flow flow(setup, ranks);
    flow.solver->start(entropy_noise(setup.grid, flow.solver->block(), 4000, 1));
    for (int step = 0; step < 4; ++step) flow.solver->advance(never);
    return flow;
  };
  const Flow alone = run(1, Communicator(MPI_COMM_SELF));
  const Flow shared = run(1, Communicator());
  for (const int threads : {2, 3, 8}) {
    const Flow threaded = run(threads, Communicator());
    for (const Variable& variable : shared.solver->variables()) {
      CHECK(testing::max_difference(threaded.read(variable), shared.read(variable)) == 0);
    }
    CHECK(threaded.solver->diagnose().kinetic_energy == shared.solver->diagnose().kinetic_energy);
  }
  for (const Variable& variable : shared.solver->variables()) {
    if (variable == Variable::pressure) continue;  // Nothing fixes its null space.
    CHECK(testing::relative_difference(shared, alone, variable) < 1e-10);
  }
}

}  // namespace stiles::iles::diffusion_test
