// Scalars beside the entropy in the MPDATA solver.
#include <cmath>
#include <numbers>

#include "physics/noise.hpp"
#include "tests/catch.hpp"
#include "tests/iles/flow.hpp"

namespace stiles::iles::tracer_test {

using std::numbers::pi;
using testing::Flow;
using testing::Place;

const Variable dye = Variable::tracer("dye");

/// Gives `noisy` the same noise that the entropy would have, times its factor.
void start_with_noise(const Flow& flow, const std::vector<std::pair<Variable, double>>& noisy) {
  flow.solver->start([&](Variable variable, std::span<double> values) {
    const auto found = std::ranges::find(noisy, variable, &std::pair<Variable, double>::first);
    entropy_noise(flow.solver->mesh().size(), flow.solver->block(),
                  found == noisy.end() ? 0 : 2000 * found->second, 5)(Variable::entropy, values);
  });
}

/// The largest difference of `scaled` over `factor` from `values`, relative to their largest.
double misfit(std::vector<double> scaled, double factor, const std::vector<double>& values) {
  for (double& value : scaled) value /= factor;
  return testing::max_difference(scaled, values) / testing::max_norm(values);
}

/// Convection without cooling. With diffusion it is Boussinesq, where heat diffuses as matter does.
MpdataSetup convection(bool diffusing, double entropy_drop) {
  MpdataSetup setup;
  setup.grid = {9, 12, 22};
  setup.equations.background = {{.boussinesq = diffusing}, {entropy_drop, never}};
  setup.numerics.pressure_tolerance = 1e-12;
  if (diffusing) {
    setup.equations.diffusion = {{1e13}, {2e13, {2, -1}}, {0}};
    setup.equations.diffusion.entropy_walls = {ScalarWall::fixed, ScalarWall::zero_gradient};
  }
  return setup;
}

Tracer like_entropy(const MpdataSetup& setup, double buoyancy, double drop) {
  const Diffusion& diffusion = setup.equations.diffusion;
  return {"dye", buoyancy, drop, diffusion.diffusivity, diffusion.entropy_walls};
}

TEST_CASE("a passive scalar that starts as the entropy does follows it, at any scale", "[mpi]") {
  MpdataSetup setup = convection(GENERATE(false, true), 2000);
  const bool single = GENERATE(false, true);
  if (single) {
    setup.numerics.precision = Precision::single_precision;
    setup.numerics.pressure_tolerance = 1e-5;
  }
  const Flow without(setup);
  const double scale = 1e-20;
  setup.equations.tracers = {like_entropy(setup, 0, 2000 * scale)};
  const Flow flow(setup);
  for (const Flow* one : {&flow, &without}) {
    start_with_noise(*one, {{Variable::entropy, 1}, {dye, scale}});
    for (int step = 0; step < 20; ++step) one->solver->advance(never);
  }
  CHECK(misfit(flow.read(dye), scale, flow.read(Variable::entropy)) < (single ? 1e-4 : 1e-11));
  CHECK(flow.read(Variable::u_r) == without.read(Variable::u_r));
}

TEST_CASE("a buoyant scalar drives the flow that the entropy would", "[mpi]") {
  const bool diffusing = GENERATE(false, true);
  const double drop = GENERATE(2000.0, -2e6);  // the second has waves that the step cannot follow
  MpdataSetup by_entropy = convection(diffusing, drop);
  MpdataSetup by_scalar = convection(diffusing, 0);
  const double scale = -1e-6;
  const double heat_capacity = by_entropy.equations.background.star().heat_capacity;
  by_scalar.equations.tracers = {
      like_entropy(by_scalar, 1 / (heat_capacity * scale), drop * scale)};
  const Flow thermal(by_entropy), composed(by_scalar);
  start_with_noise(thermal, {{Variable::entropy, 1}});
  start_with_noise(composed, {{dye, scale}});
  for (int step = 0; step < 20; ++step) {
    const double dt = thermal.solver->advance(never).dt;
    CHECK_THAT(composed.solver->advance(never).dt, Catch::Matchers::WithinRel(dt, 1e-8));
  }
  // The pressure solves stop at different round-off.
  CHECK(misfit(composed.read(Variable::u_r), 1, thermal.read(Variable::u_r)) < 1e-7);
  CHECK(misfit(composed.read(dye), scale, thermal.read(Variable::entropy)) < 1e-7);
}

TEST_CASE("diffusion keeps a scalar's mass where the density varies", "[mpi]") {
  MpdataSetup setup = convection(false, 2000);
  setup.equations.tracers = {{"dye", 0, 0, {1e14, {2, -1}}}};
  const Flow flow(setup);
  flow.start(
      [](Variable variable, Place at) { return variable == dye ? std::pow(at.r / 7e10, 6) : 0; });
  const TracerDiagnostics before = flow.solver->diagnose().tracers.at(0);
  for (int step = 0; step < 100; ++step) flow.solver->advance(never);
  const TracerDiagnostics after = flow.solver->diagnose().tracers.at(0);
  CHECK_THAT(after.mean, Catch::Matchers::WithinRel(before.mean, 1e-12));
  CHECK(after.rms - after.mean < 0.01 * (before.rms - before.mean));
}

/// Test 1 of Williamson et al. 1992, over both poles. Returns the relative l₁, l₂ and l∞ errors.
std::array<double, 3> bell_errors(int latitudes) {
  MpdataSetup setup;
  setup.grid = {4, latitudes, 2 * latitudes};
  setup.equations.background = {{.aspect_ratio = 0.9, .rotation_rate = 0, .boussinesq = true},
                                {0, never}};
  setup.equations.tracers = {{"dye", 0, 0, {0}}};
  constexpr double period = 1e6;
  setup.stepping.max_step = period;
  const auto bell = [](Place at) {
    const double angle = std::acos(-std::cos(at.latitude) * std::sin(at.longitude));
    return angle < 1.0 / 3 ? (1 + std::cos(3 * pi * angle)) / 2 : 0;
  };
  const Flow flow(setup);
  flow.start([&](Variable variable, Place at) {
    const double speed = 2 * pi / period * at.r;
    if (variable == Variable::u_theta) return speed * std::sin(at.longitude);
    if (variable == Variable::u_phi) return speed * std::sin(at.latitude) * std::cos(at.longitude);
    return variable == dye ? bell(at) : 0;
  });
  const double mass = flow.solver->diagnose().tracers.at(0).mean;
  for (int quarter = 0; quarter < 4; ++quarter) {
    flow.run(period / 4);
    CHECK(std::ranges::min(flow.read(dye)) >= 0);
  }
  CHECK_THAT(flow.solver->diagnose().tracers.at(0).mean, Catch::Matchers::WithinRel(mass, 1e-12));

  const std::vector<double> values = flow.read(dye);
  std::array<double, 2> errors{}, sizes{};
  testing::MaxNorm worst, peak;
  flow.visit([&](std::size_t n, Place at, double weight) {
    const double error = std::abs(values[n] - bell(at));
    errors[0] += weight * error, errors[1] += weight * error * error;
    sizes[0] += weight * bell(at), sizes[1] += weight * bell(at) * bell(at);
    worst.add(error), peak.add(bell(at));
  });
  return {errors[0] / sizes[0], std::sqrt(errors[1] / sizes[1]), worst.value() / peak.value()};
}

void check_bells(const std::vector<int>& grids) {
  std::array<double, 3> coarser{never, never, never};
  for (const int latitudes : grids) {
    const std::array<double, 3> errors = bell_errors(latitudes);
    CAPTURE(latitudes, errors);
    for (int n = 0; n < 3; ++n) CHECK(errors.at(n) < 0.8 * coarser.at(n));
    coarser = errors;
  }
}

TEST_CASE("Williamson's bell crosses both poles with its mass, and stays positive") {
  check_bells({32, 64});
}

TEST_CASE("Williamson's bell on finer grids", "[.bell]") { check_bells({32, 64, 128}); }

}  // namespace stiles::iles::tracer_test
