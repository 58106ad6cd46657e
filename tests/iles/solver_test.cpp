#include <complex>
#include <numbers>

#include "iles/flow_layout.hpp"
#include "physics/noise.hpp"
#include "tests/catch.hpp"
#include "tests/iles/flow.hpp"
#include "tests/norm.hpp"

using namespace stiles;
using namespace stiles::iles;
using namespace stiles::testing;

namespace {

MpdataSetup small_star(GridSize grid = {9, 12, 24}) {
  MpdataSetup setup;
  setup.grid = grid;
  return setup;
}

void seed_noise(const Flow& flow, double amplitude) {
  flow.solver->start(entropy_noise(flow.solver->mesh().size(), flow.solver->block(), amplitude, 7));
}

}  // namespace

TEST_CASE("a state at rest stays at rest", "[mpi]") {
  const Flow flow(small_star());
  seed_noise(flow, 0);
  flow.run(5 * seconds_per_day);
  CHECK(flow.solver->diagnose().kinetic_energy == 0);
}

TEST_CASE("a layered entropy moves nothing, and cools at its rate") {
  MpdataSetup setup = small_star();
  setup.equations.background = {{}, {.cooling_time = 10 * seconds_per_day}};
  setup.stepping.max_step = 14400;
  setup.numerics.pressure_tolerance = 1e-13;
  const Flow flow(setup);
  flow.start([](Variable variable, Place) { return variable == Variable::entropy ? 100.0 : 0.0; });
  flow.run(setup.equations.background.forcing().cooling_time);
  // Crank–Nicolson's error is (Δt/τ)²/12 = 2e-5. Free fall would reach 1e4 cm/s.
  for (const double value : flow.read(Variable::entropy))
    REQUIRE_THAT(value, WithinRel(100 / std::numbers::e, 5e-5));
  for (const double value : flow.read(Variable::u_r)) REQUIRE(std::abs(value) < 1e-4);
}

TEST_CASE("a stable layer carries waves that do not grow") {
  MpdataSetup setup = small_star();
  setup.equations.background = {{}, {-2e3, never}};
  const Flow flow(setup);
  seed_noise(flow, 1);
  const auto peak_energy = [&](int days) {
    double most = 0;
    for (int day = 0; day < days; day += 5) {
      flow.run(5 * seconds_per_day);
      most = greater(most, flow.solver->diagnose().kinetic_energy);
    }
    return most;
  };
  // No more than the start's potential energy, ½ ρ̄ g S²/(c_p dS_a/dr), can turn kinetic.
  const Background& star = setup.equations.background;
  const std::vector<double> entropy = flow.read(Variable::entropy);
  double available = 0;
  flow.visit([&](std::size_t n, Place at, double weight) {
    available +=
        std::numbers::pi * weight * at.r * at.r * star.density(at.r) * star.gravity(at.r) *
        entropy[n] * entropy[n] /
        (setup.equations.background.star().heat_capacity * star.ambient_entropy_gradient(at.r));
  });
  const double peak = peak_energy(300);  // An unstable layer would gain e⁵⁰ in this time.
  CHECK(peak > 0.1 * available);
  CHECK(peak < available);
}

TEST_CASE("any number of ranks gives the flow of one", "[mpi]") {
  MpdataSetup setup = small_star({9, 12, GENERATE(16, 22)});
  // Where a flux nearly vanishes, the limiter's factor is a ratio of round-off. That does no harm
  // to the flux, but a third pass takes it as a velocity. The tests of advection cover that case.
  setup.numerics.advection =
      GENERATE(mpdata::Options{}, mpdata::Options{.passes = 3, .limiter = false});
  setup.numerics.pressure_tolerance = 1e-13;
  const Flow shared(setup);
  const Flow alone(setup, Communicator(MPI_COMM_SELF));
  for (const Flow* flow : {&shared, &alone}) {
    seed_noise(*flow, 4000);
    CHECK(flow->run(2 * seconds_per_day).courant > 0.1);
  }
  // The tolerance, divided by the Courant number and summed over the steps.
  for (const Variable& variable : advected_variables)
    CHECK(relative_difference(shared, alone, variable) < 1e-10);
  // No flow feels the pressure's null space, so nothing corrects the round-off that the solve, in
  // single precision, leaves there.
  CHECK(relative_difference(shared, alone, Variable::pressure) <
        std::numeric_limits<float>::epsilon());
  CHECK_THAT(shared.solver->diagnose().rossby, WithinRel(alone.solver->diagnose().rossby, 1e-10));
}

TEST_CASE("the tiles of a sweep leave no seam in the flow", "[mpi]") {
  // Circles this long take three tiles on one rank, and fewer on more.
  MpdataSetup setup = small_star({4, 36, 1024});
  setup.numerics.pressure_tolerance = 1e-13;
  const Flow shared(setup);
  const Flow alone(setup, Communicator(MPI_COMM_SELF));
  for (const Flow* flow : {&shared, &alone}) {
    seed_noise(*flow, 100);
    for (int step = 0; step < 3; ++step) flow->solver->advance(never);
  }
  for (const Variable& variable : {Variable::u_r, Variable::u_phi, Variable::entropy}) {
    CHECK(relative_difference(shared, alone, variable) < 1e-10);
  }
}

TEST_CASE("a step that proves too long leaves no trace", "[mpi]") {
  MpdataSetup setup = small_star({GENERATE(4, 9), 12, 22});
  setup.numerics.pressure_tolerance = 1e-13;
  const auto start = [](const Flow& flow) {
    flow.start([](Variable variable, Place at) {
      // So fast that the first try, of time.max_step, has a Courant number of hundreds.
      return variable == Variable::u_phi ? 1e9 * std::sin(at.latitude + 3 * at.longitude) : 0.0;
    });
  };
  const Flow retried(setup);
  start(retried);
  const StepReport report = retried.solver->advance(never);
  REQUIRE(report.dt < 0.01 * setup.stepping.longest());
  setup.stepping.fixed_step = report.dt;
  const Flow direct(setup);
  start(direct);
  CHECK_THAT(direct.solver->advance(never).courant, WithinRel(report.courant, 1e-10));
  const std::vector<double> expected = direct.read(Variable::u_phi);
  const std::vector<double> found = retried.read(Variable::u_phi);
  // Their starts were projected for different steps, to the tolerance.
  for (std::size_t n = 0; n < found.size(); ++n)
    REQUIRE_THAT(found[n], WithinAbs(expected[n], 1e-1));
}

TEST_CASE("a flow too weak for single precision still gets its pressure") {
  const auto scaled_flow = [](double amplitude) {
    const Flow flow(small_star());
    seed_noise(flow, amplitude);
    flow.run(2 * seconds_per_day);
    std::vector<double> values = flow.read(Variable::u_theta);
    for (double& value : values) value /= amplitude;
    return values;
  };
  // Both are linear. The southward flow comes from the pressure, and hardly from Coriolis.
  const std::vector<double> expected = scaled_flow(1e-3);
  const std::vector<double> found = scaled_flow(1e-50);
  const double most = max_norm(expected);
  REQUIRE(most > 0);
  for (std::size_t n = 0; n < found.size(); ++n) {
    REQUIRE_THAT(found[n], WithinAbs(expected[n], 1e-5 * most));
  }
}

TEST_CASE("the state is all that a step depends on", "[mpi]") {
  const Flow first(small_star());
  const Flow second(small_star());
  seed_noise(first, 1000);
  first.run(seconds_per_day);
  const State from = first.solver->state();
  const State to = second.solver->state();
  for (std::size_t n = 0; n < from.arrays.size(); ++n) {
    std::vector<double> values(from.arrays[n].block.points());
    from.arrays[n].get(values);
    to.arrays[n].set(values);
  }
  for (std::size_t n = 0; n < from.scalars.size(); ++n)
    *to.scalars[n].value = *from.scalars[n].value;
  first.solver->diagnose();
  for (const Flow* flow : {&first, &second}) flow->run(seconds_per_day);
  for (const Variable& variable : flow_variables())
    CHECK((first.read(variable) == second.read(variable)));
}

TEST_CASE("the step is of second order in time") {
  const auto flow_with_step = [](double dt) {
    MpdataSetup setup = small_star();
    setup.stepping.fixed_step = dt;
    setup.numerics.pressure_tolerance = 1e-14;
    Flow flow(setup);
    // Weak, because MPDATA's error in space depends on the step as well.
    flow.start([](Variable variable, Place at) {
      return variable == Variable::entropy ? 1e-3 * std::cos(at.latitude) * std::cos(at.longitude)
                                           : 0.0;
    });
    flow.run(384000);
    return flow;
  };
  const Flow middle = flow_with_step(12000);
  const double order =
      std::log2(relative_difference(flow_with_step(24000), middle, Variable::u_phi) /
                relative_difference(flow_with_step(6000), middle, Variable::u_phi));
  CHECK_THAT(order, WithinAbs(2, 0.1));
}

TEST_CASE("convection carries the same luminosity through faces as through nodes") {
  MpdataSetup setup = small_star({17, 16, 32});
  setup.equations.background = {{.rotation_rate = 0}, setup.equations.background.forcing()};
  const Flow flow(setup);
  seed_noise(flow, 10);
  const StepReport last = flow.run(100 * seconds_per_day);
  CHECK(last.courant <= 0.95);
  CHECK(last.divergence <= setup.numerics.pressure_tolerance);
  const std::vector<double> w = flow.read(Variable::u_r);
  const std::vector<double> s = flow.read(Variable::entropy);
  const std::size_t plane = flow.solver->block().row_offset(1, 0);
  double nodes = 0;
  double faces = 0;
  flow.visit([&](std::size_t n, Place at, double weight) {
    if (at.k != 7 && at.k != 8) return;
    nodes += weight * w[n] * s[n];
    faces += weight * (w[n] + w[n + plane]) * (s[n] + s[n + plane]) / 4;
  });
  // A radial checkerboard would carry heat through the nodes alone.
  CHECK(nodes > 0);
  CHECK_THAT(faces, WithinRel(nodes, 0.1));
}

TEST_CASE("single precision follows double") {
  MpdataSetup setup = small_star();
  const Flow exact(setup);
  setup.numerics.precision = Precision::single_precision;
  const Flow rounded(setup);
  for (const Flow* flow : {&exact, &rounded}) {
    seed_noise(*flow, 1000);
    flow->run(2 * seconds_per_day);
  }
  // Both stop their solves at 1e-5, with a Courant number of some hundredths.
  for (const Variable& variable : {Variable::u_r, Variable::u_phi, Variable::entropy}) {
    CHECK(relative_difference(rounded, exact, variable) < 1e-3);
  }
}

TEST_CASE("angular momentum can be held to round-off", "[mpi]") {
  MpdataSetup setup = small_star();
  const auto drift = [&] {
    const Flow flow(setup);
    const FlowSource noise = entropy_noise(setup.grid, flow.solver->block(), 3000, 1);
    flow.solver->start(
        [&](Variable, std::span<double> values) { noise(Variable::entropy, values); });
    const auto [x0, y0, z0] = flow.solver->diagnose().angular_momentum;
    const double time = 3 * seconds_per_day;
    flow.run(time);
    const auto [x, y, z] = flow.solver->diagnose().angular_momentum;
    // Back from the rotating frame.
    const auto equatorial = std::complex(x, y) *
                            std::polar(1.0, setup.equations.background.star().rotation_rate * time);
    return std::hypot(std::abs(equatorial - std::complex(x0, y0)), z - z0) / std::hypot(x0, y0, z0);
  };
  CHECK(drift() > 1e-3);
  setup.numerics.conserve_angular_momentum = true;
  CHECK(drift() < 1e-12);
}

TEST_CASE("recorded tendencies account for the step") {
  MpdataSetup setup = small_star();
  setup.equations.background = {{}, {0, never}};  // Advection alone then changes the entropy.
  setup.numerics.record_tendencies = true;
  const Flow flow(setup);
  seed_noise(flow, 1000);
  flow.run(seconds_per_day);
  const std::vector<double> before = flow.read(Variable::entropy);
  const double dt = flow.solver->advance(never).dt;
  const std::vector<double> after = flow.read(Variable::entropy);
  int found = 0;
  for (const ExtraField& field : flow.solver->extra_fields()) {
    if (!field.name.ends_with("_entropy")) continue;
    ++found;
    std::vector<double> rate(before.size());
    field.read(rate);
    for (std::size_t n = 0; n < rate.size(); ++n) {
      REQUIRE_THAT(dt * rate[n], WithinAbs(after[n] - before[n], 1e-10));
    }
  }
  CHECK(found == 2);
}

TEST_CASE("a run that cannot go on stops on all ranks and says why", "[mpi]") {
  using Catch::Matchers::StartsWith;
  MpdataSetup setup = small_star();
  const auto run = [&](double amplitude) {
    const Flow flow(setup);
    seed_noise(flow, amplitude);
    flow.run(10 * seconds_per_day);
  };
  CHECK_THROWS_WITH(run(std::nan("")), StartsWith("entropy is not finite at r ="));
  setup.stepping.fixed_step = 1e5;
  CHECK_THROWS_WITH(run(1e4), StartsWith("the fixed step of 100000 s breaks the Courant limit"));
  setup.numerics.pressure_tolerance = 1e-30;
  CHECK_THROWS_WITH(run(1), StartsWith("the pressure solve did not converge"));
}

TEST_CASE("a step that dwindles little by little ends the run") {
  StepControl control({}, never, 0.8);
  const auto speed_up = [&] {
    for (int step = 0; step < 2000; ++step) {
      double dt = control.propose(never);
      while (!control.accept(dt, dt * std::pow(1.03, step) / reference_step)) continue;
    }
  };
  CHECK_THROWS_WITH(speed_up(), Catch::Matchers::StartsWith("the Courant limit has cut the step"));
}

TEST_CASE("the end is hit exactly, without a tiny last step") {
  StepControl control({.fixed_step = 100}, never, 0.8);
  CHECK(control.propose(200) == 100);
  CHECK(control.propose(101) == 50.5);
  CHECK(control.propose(100.00001) == 100.00001);

  StepControl adaptive({.max_step = 100}, never, 0.8);
  double dt = 100;
  CHECK_FALSE(adaptive.accept(dt, 1.6));
  CHECK(dt < 50);
  CHECK(adaptive.accept(dt, 0.1));
  CHECK_THAT(adaptive.propose(never), WithinRel(1.05 * dt, 1e-12));
}
