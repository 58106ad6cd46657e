// The MPDATA solver with a field. "The trial" is an independent implementation of this scheme; the
// tests allow twice its errors.
#include <numbers>

#include "physics/noise.hpp"
#include "tests/catch.hpp"
#include "tests/iles/flow.hpp"
#include "tests/norm.hpp"

namespace stiles::iles::magnetic_test {

using std::cos;
using std::sin;
using std::numbers::pi;
using testing::Flow;
using testing::Place;

/// Without rotation or buoyancy.
MpdataSetup still_shell(Star star, GridSize grid, MagneticWall walls) {
  star.rotation_rate = 0;
  MpdataSetup setup;
  setup.equations.background = {star, {.entropy_drop = 0}};
  setup.grid = grid;
  setup.stepping.max_step = 1e10;
  setup.numerics.pressure_tolerance = 1e-10;
  setup.equations.magnetism = {true, walls, walls};
  return setup;
}

/// The relative error of the frequency of a standing wave that starts at its crest. It is measured
/// at the exact wave's zero after `periods` and a quarter.
double frequency_error(const Flow& flow, Variable variable,
                       const std::function<double(Place)>& shape, double frequency, int periods) {
  const double first = flow.project(variable, shape);
  flow.run(2 * pi * periods / frequency);
  const double crest = flow.project(variable, shape);
  CHECK_THAT(crest / first, WithinAbs(1, 0.03));
  flow.run(pi / 2 / frequency);
  return -std::atan(flow.project(variable, shape) / crest) / (2 * pi * (periods + 0.25));
}

TEST_CASE("a torsional Alfvén wave has its frequency, to second order") {
  // With ρ̄ ∝ r⁻⁴ and B ∝ r⁻², the Alfvén speed is uniform.
  const Star star{.density_scale_heights = -4 * std::log(0.7), .polytropic_index = 4};
  constexpr double speed = 1e4;
  const double stretch = GENERATE(0.0, 0.4);
  const int intervals = stretch > 0 ? 14 : 12;  // for cells that are 40% wider in the middle
  const auto error = [&](int radii) {
    MpdataSetup setup = still_shell(star, {radii, 32, 8}, MagneticWall::radial);
    setup.stretch.strength = stretch;
    setup.stepping.fixed_step = (1 - stretch) * star.depth() / (radii - 1) / speed / 2;
    const Flow flow(setup);
    const auto shape = [&](Place at) {
      return at.r / star.radius * cos(at.latitude) *
             cos(pi * (at.r - star.inner_radius()) / star.depth());
    };
    flow.start([&](Variable variable, Place at) {
      if (variable == Variable::b_r)
        return speed * std::sqrt(4 * pi * setup.equations.background.density(at.r));
      return variable == Variable::u_phi ? 1e-3 * shape(at) : 0;
    });
    return frequency_error(flow, Variable::u_phi, shape, pi * speed / star.depth(), 3);
  };
  const double fine = error(2 * intervals + 1);
  CHECK(std::abs(fine) < 2 * 0.0022);
  CHECK_THAT(std::log2(error(intervals + 1) / fine), WithinAbs(2, 0.3));
}

TEST_CASE("a Malkus wave has its frequency, to second order") {
  const Star star{.density_scale_heights = 1e-7};
  constexpr double alfven_rate = 1e-6;
  const auto error = [&](int m, int latitudes) {
    MpdataSetup setup = still_shell(star, {13, latitudes, 2 * latitudes}, MagneticWall::conductor);
    setup.stepping.fixed_step = pi / latitudes / alfven_rate / 2;
    const Flow flow(setup);
    const auto size = [&](Place at) {
      return 1e-3 * std::pow(at.r / star.radius, m) * std::pow(cos(at.latitude), m - 1);
    };
    const auto southward = [&](Place at) { return size(at) * sin(m * at.longitude); };
    flow.start([&](Variable variable, Place at) {
      if (variable == Variable::b_phi) {
        return alfven_rate * at.r * cos(at.latitude) * std::sqrt(4 * pi * star.inner_density);
      }
      if (variable == Variable::u_theta) return southward(at);
      return variable == Variable::u_phi ? size(at) * sin(at.latitude) * cos(m * at.longitude) : 0;
    });
    return frequency_error(flow, Variable::u_theta, southward,
                           alfven_rate * std::sqrt(m * (m - 1.0) * (m + 2) / (m + 1)), 1);
  };
  CHECK(std::abs(error(2, 32)) < 2 * 0.0056);
  const double fine = error(4, 64);
  CHECK(std::abs(fine) < 2 * 0.0069);
  CHECK_THAT(std::log2(error(4, 32) / fine), WithinAbs(2, 0.3));
}

TEST_CASE("a tangled field stirs the fluid, and their energy never rises") {
  const auto walls = GENERATE(MagneticWall::conductor, MagneticWall::radial);
  MpdataSetup setup = still_shell({.density_scale_heights = 3.22}, {13, 24, 48}, walls);
  setup.numerics.pressure_tolerance = 1e-6;
  setup.equations.magnetism.seed = {.amplitude = 1e4, .number = GENERATE(1U, 2U)};
  setup.stretch.strength = setup.equations.magnetism.seed.number == 2 ? 0.6 : 0;
  const Flow flow(setup);
  flow.start([](Variable, Place) { return 0; });
  Diagnostics now = flow.solver->diagnose();
  const Star& star = setup.equations.background.star();
  const double volume = 4 * pi / 3 * (std::pow(star.radius, 3) - std::pow(star.inner_radius(), 3));
  CHECK_THAT(now.magnetic->energy, WithinRel(1e8 / (8 * pi) * volume, 0.15));  // less its smoothing
  double before = never;
  for (int step = 0; step < 100; ++step) {
    // The field lags by half a step, so its energy is the mean over the next one.
    const Diagnostics last = now;
    flow.solver->advance(never);
    now = flow.solver->diagnose();
    const double energy = last.kinetic_energy + (last.magnetic->energy + now.magnetic->energy) / 2;
    if (step > 1) REQUIRE(energy < before);
    before = energy;
  }
  CHECK(now.kinetic_energy > 0.02 * now.magnetic->energy);
  CHECK(now.magnetic->divergence < 1e-13);
}

TEST_CASE("a magnetised flow is the same on any ranks and in both precisions", "[mpi]") {
  MpdataSetup setup;
  setup.grid = {9, 12, GENERATE(18, 32)};
  setup.stepping.fixed_step = 7200;
  setup.numerics.pressure_tolerance = 1e-12;
  setup.equations.magnetism = {.enabled = true, .seed = {.amplitude = 3000}};
  const auto evolved = [&](const Communicator& ranks) {
    Flow flow(setup, ranks);
    flow.solver->start(entropy_noise(setup.grid, flow.solver->block(), 100, 7));
    flow.run(6 * 7200);
    return flow;
  };
  const Flow whole = evolved(Communicator(MPI_COMM_SELF));
  const Flow part = evolved(Communicator());
  setup.numerics.precision = Precision::single_precision;
  setup.numerics.pressure_tolerance = 1e-6;
  const Flow single = evolved(Communicator());
  for (const Variable& variable : whole.solver->variables()) {
    CAPTURE(variable.name);
    CHECK(relative_difference(part, whole, variable) < 1e-8);
    CHECK(relative_difference(single, whole, variable) <
          1e-3);  // the tolerance of its pressure solve
  }
  CHECK(part.solver->diagnose().magnetic->divergence < 1e-14);
  CHECK(single.solver->diagnose().magnetic->divergence < 1e-5);
}

TEST_CASE("the poles do not set the step of a field") {
  const auto step = [](int latitudes) {
    MpdataSetup setup = still_shell({}, {5, latitudes, 2 * latitudes}, MagneticWall::conductor);
    setup.numerics.pressure_tolerance = 1e-5;
    const Flow flow(setup);
    flow.start([](Variable variable, Place at) {  // a ring about the x axis
      const double size = at.r / solar_radius;
      if (variable == Variable::b_theta) return -size * sin(at.longitude);
      return variable == Variable::b_phi ? -size * sin(at.latitude) * cos(at.longitude) : 0;
    });
    return flow.solver->advance(1e12).dt;
  };
  CHECK_THAT(step(16) / step(32), WithinRel(2.0, 0.1));  // It would be 4 without the filter.
}

TEST_CASE("the seed of a dipole has the axial dipole and the energies of its formula") {
  MpdataSetup setup = still_shell({}, {17, 32, 8}, MagneticWall::radial);
  setup.equations.magnetism.seed = {SeedKind::dipole, 10};
  const Flow flow(setup);
  flow.start([](Variable, Place) { return 0; });
  const MagneticDiagnostics found = flow.solver->diagnose().magnetic.value();
  CHECK(found.mean_toroidal_energy < 1e-20 * found.energy);
  CHECK_THAT(found.mean_poloidal_energy, WithinRel(found.energy, 1e-12));
  const double pole = flow.read(Variable::b_r).back() / sin(flow.solver->mesh().latitude.back());
  CHECK(pole > 0);
  CHECK_THAT(found.axial_dipole, WithinRel(pole, 0.01));  // second order, on 32 latitudes
}

}  // namespace stiles::iles::magnetic_test
