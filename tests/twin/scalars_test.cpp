// Scalars beside the entropy, in the spectral solver.
#include "tests/bessel.hpp"
#include "tests/catch.hpp"
#include "tests/twin/shell_flow.hpp"

namespace stiles::twin {
namespace {

using testing::ShellFlow;
using testing::ShellPoint;

constexpr double drop = 4e4;

/// In a Boussinesq shell, where the entropy diffuses as any other scalar does.
SpectralSetup stirred_shell(double entropy_drop, std::vector<Tracer> tracers) {
  SpectralSetup setup;
  setup.grid = {13, 8, 16};
  setup.stepping.fixed_step = 4e3;
  setup.options.scheme = Scheme::three_step;
  setup.equations.background = {{.boussinesq = true}, {entropy_drop, never}};
  setup.equations.diffusion.viscosity.value = setup.equations.diffusion.diffusivity.value = 4e13;
  for (Tracer& tracer : tracers) tracer.diffusivity.value = 4e13;
  setup.equations.tracers = std::move(tracers);
  return setup;
}

double patch(ShellPoint at) {
  return drop * std::pow(4 * at.x * (1 - at.x), 2) * std::cos(at.latitude) *
         (1 + std::sin(at.latitude)) * std::cos(at.longitude);
}

/// The largest difference of two fields, over the largest magnitude of the second.
double mismatch(const std::vector<double>& found, const std::vector<double>& expected,
                double factor = 1) {
  testing::MaxNorm worst, scale;
  for (std::size_t n = 0; n < found.size(); ++n) {
    worst.add(factor * found[n] - expected[n]);
    scale.add(expected[n]);
  }
  return worst.value() / scale.value();
}

}  // namespace

TEST_CASE("a passive scalar that starts as the entropy does follows it in the spectral solver") {
  SpectralSetup setup = stirred_shell(drop, {{"blank"}, {"dye", 0, drop}});
  setup.equations.magnetism.enabled = GENERATE(false, true);
  const Variable dye = Variable::tracer("dye");
  const auto start = [&](Variable variable, ShellPoint at) {
    return variable == Variable::entropy || variable == dye ? patch(at) : 0;
  };
  ShellFlow flow(setup, start);
  flow.run(4e5);
  REQUIRE(flow.error(dye, start) > 0.3);
  CHECK(mismatch(flow.read(dye), flow.read(Variable::entropy)) < 1e-13);
  const Diagnostics integrals = flow.solver->diagnose();
  CHECK(integrals.tracers.at(0).rms == 0);
  const double middle = setup.equations.background.convection_zone().middle();
  CHECK_THAT(integrals.tracers.at(1).flux * setup.equations.background.temperature(middle),
             WithinRel(integrals.convective_luminosity, 1e-12));

  setup.equations.tracers.clear();
  ShellFlow alone(setup, start);
  alone.run(4e5);
  CHECK(alone.read(Variable::u_r) == flow.read(Variable::u_r));
}

// With a stable gradient they all join the implicit waves, in a system of up to six unknowns.
TEST_CASE("buoyant scalars drive the flow that the entropy would in the spectral solver") {
  const double ambient = GENERATE(drop, -30 * drop);
  const int count = GENERATE(1, 4);
  const double entropy_share = count == 1 ? 0 : 0.2;
  const double share = (1 - entropy_share) / count;
  std::vector<Tracer> tracers;
  tracers.reserve(count);
  for (int n = 0; n < count; ++n) {  // which are heavy, and in other units
    tracers.push_back(
        {"salt" + std::to_string(n), -2 / Star{}.heat_capacity, -share / 2 * ambient});
  }
  ShellFlow thermal(stirred_shell(ambient, {}), [](Variable variable, ShellPoint at) {
    return variable == Variable::entropy ? patch(at) : 0;
  });
  ShellFlow mixed(stirred_shell(entropy_share * ambient, tracers),
                  [&](Variable variable, ShellPoint at) {
                    if (variable == Variable::entropy) return entropy_share * patch(at);
                    return variable.name.starts_with("salt") ? -share / 2 * patch(at) : 0;
                  });
  thermal.run(2e5);
  mixed.run(2e5);
  for (const Variable& variable : {Variable::u_r, Variable::u_phi, Variable::pressure}) {
    CHECK(mismatch(mixed.read(variable), thermal.read(variable)) < 1e-10);
  }
  CHECK(mismatch(mixed.read(Variable::tracer("salt0")), thermal.read(Variable::entropy),
                 -2 / share) < 1e-10);
}

TEST_CASE("a scalar's mode turns rigidly over the poles, and decays at its own rate") {
  SpectralSetup setup = stirred_shell(0, {{"dye"}});
  setup.grid = {25, 6, 12};
  setup.equations.background = {{.rotation_rate = 0, .boussinesq = true}, {0, never}};
  setup.equations.tracers[0].diffusivity.value = 1e13;
  setup.equations.tracers[0].walls = {ScalarWall::zero_gradient, ScalarWall::fixed};
  const Star& star = setup.equations.background.star();
  const testing::ShellMode mode(2, star.inner_radius(), star.radius, 0, {});
  const double spin = 1e-6;  // about the x axis
  const Variable dye = Variable::tracer("dye");
  const auto exact = [&](double time) {
    return [&, time](Variable variable, ShellPoint at) {
      const double sine = std::sin(at.latitude), cosine = std::cos(at.latitude);
      if (variable == Variable::u_theta) return -spin * at.r * std::sin(at.longitude);
      if (variable == Variable::u_phi) return -spin * at.r * sine * std::cos(at.longitude);
      const double x = cosine * std::cos(at.longitude), y = cosine * std::sin(at.longitude);
      const double turned = y * std::cos(spin * time) + sine * std::sin(spin * time);
      const double decay = std::exp(-1e13 * mode.wavenumber * mode.wavenumber * time);
      return variable == dye ? decay * mode(at.r) * x * turned : 0;
    };
  };
  ShellFlow flow(setup, exact(0));
  flow.run(2e6);
  // The first step errs by (spin dt)²/2 = 8e-6, and the others by as much together.
  CHECK(flow.error(dye, exact(2e6)) < 5e-5);
}

}  // namespace stiles::twin
