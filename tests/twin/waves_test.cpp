// Gravity waves and inertial waves in the spectral solver's three-step scheme.
#include "core/split_mix.hpp"
#include "tests/catch.hpp"
#include "tests/twin/shell_flow.hpp"

namespace stiles::twin {
namespace {

using testing::ShellFlow;
using testing::ShellPoint;

/// A gravity mode of degree 2 without rotation, by shooting with Runge–Kutta steps:
///   (W′/ρ̄)′ = 6 (1 − N²/ω²) W/(ρ̄r²),   with W = 0 at the walls.
class GravityMode {
 public:
  GravityMode(const Background& background, int nodes) : background_(background) {
    double low = 1e-5, high = 1e-3;
    while (high - low > 1e-12) {
      frequency = (low + high) / 2;
      (shoot() > nodes ? low : high) = frequency;
    }
  }

  double potential(ShellPoint at) const { return potential_[std::lround(at.x * intervals)]; }

  double frequency = 0;

 private:
  static constexpr int intervals = 960;

  /// Returns how often W changes sign.
  int shoot() {
    const auto slope = [&](double r, Complex y) {  // W and W′/ρ̄, as one number
      const double density = background_.density(r);
      const double stiffness = background_.buoyancy(r) * background_.ambient_entropy_gradient(r);
      return Complex{density * y.imag(),
                     6 * (1 - stiffness / (frequency * frequency)) * y.real() / (density * r * r)};
    };
    const double dr = background_.star().depth() / intervals;
    Complex y{0, 1};
    potential_ = {0};
    int changes = 0;
    for (int n = 0; n < intervals; ++n) {
      const double r = background_.star().inner_radius() + n * dr;
      const Complex a = slope(r, y), b = slope(r + dr / 2, y + dr / 2 * a);
      const Complex c = slope(r + dr / 2, y + dr / 2 * b), d = slope(r + dr, y + dr * c);
      y += dr / 6 * (a + 2.0 * (b + c) + d);
      if (y.real() * potential_.back() < 0) ++changes;
      potential_.push_back(y.real());
    }
    return changes;
  }

  Background background_;
  std::vector<double> potential_;
};

}  // namespace

TEST_CASE("a gravity wave has the frequency of its eigenvalue in the spectral solver") {
  const int nodes = GENERATE(0, 2);
  SpectralSetup setup;
  setup.grid = {49, 4, 8};
  setup.equations.background = {{.aspect_ratio = 0.6, .rotation_rate = 0},
                                {0, never, {0.8, 0.05, 1e-3}}};
  setup.equations.diffusion.viscosity.value = setup.equations.diffusion.diffusivity.value = 1e4;
  const Background& background = setup.equations.background;
  const GravityMode mode(background, nodes);
  const double dt = setup.stepping.fixed_step = 0.05 / mode.frequency;
  const auto rising = [&](ShellPoint at) {  // the shape of u_r
    return mode.potential(at) / (background.density(at.r) * at.r * at.r) *
           std::sin(2 * at.latitude) * std::cos(at.longitude);
  };
  ShellFlow flow(setup, [&](Variable variable, ShellPoint at) {
    return variable == Variable::entropy ? background.ambient_entropy_gradient(at.r) * rising(at)
                                         : 0;
  });
  // The entropy goes as cos(ωt), so its fourth zero is at ωt = 7π/2.
  const auto weight = [&](ShellPoint at) {
    return background.density(at.r) * background.buoyancy(at.r) * rising(at);
  };
  double time = 0, last = 0, now = flow.integral(Variable::entropy, weight);
  for (int zeros = 0, steps = 0; zeros < 4 && steps < 1000; ++steps) {
    time += flow.solver->advance(never).dt;
    last = std::exchange(now, flow.integral(Variable::entropy, weight));
    if (last * now < 0) ++zeros;
  }
  // The step errs by (ω dt)²/3 = 8e-4.
  CHECK_THAT(3.5 * std::numbers::pi / (time - dt * now / (now - last)),
             WithinRel(mode.frequency, 2e-3));
}

TEST_CASE("a stiff layer sets no step, and its waves do not grow in a rotating wind") {
  SpectralSetup setup;
  setup.grid = {25, 16, 32};
  setup.equations.background = {{.aspect_ratio = 0.6}, {0, never, {0.8, 0.05, 1e-3}}};
  setup.equations.magnetism.enabled = GENERATE(false, true);
  setup.stepping.max_step = never;
  std::uint64_t drawn = 0;
  ShellFlow flow(setup, [&](Variable variable, ShellPoint at) {
    if (variable == Variable::u_phi) return 1e-6 * at.r * std::cos(at.latitude);
    return variable == Variable::u_r ? uniform_noise(7, drawn++) : 0;
  });
  const auto waves = [&] { return flow.solver->diagnose().convective_kinetic_energy; };
  const double first = waves();
  const double step = 0.3 / (2 * setup.equations.background.star().rotation_rate);  // N dt = 23
  CHECK_THAT(flow.solver->advance(never).dt, WithinRel(step, 1e-12));
  flow.run(400 * step);
  CHECK(waves() < first);
}

TEST_CASE("inertial waves fade slowly in three steps where two would amplify them") {
  SpectralSetup setup;
  setup.grid = {17, 8, 16};
  setup.equations.background = {{.boussinesq = true}, {0, never}};
  setup.equations.diffusion.viscosity.value = 1e10;
  setup.stepping.fixed_step = 0.3 / (2 * setup.equations.background.star().rotation_rate);
  const auto kept = [&](Scheme scheme) {
    setup.options.scheme = scheme;
    ShellFlow flow(setup, [](Variable variable, ShellPoint at) {
      return variable == Variable::u_phi ? (1 - 2 * at.x) * std::cos(at.latitude) : 0;
    });
    const double first = flow.solver->diagnose().kinetic_energy;
    flow.run(300 * setup.stepping.fixed_step);
    return flow.solver->diagnose().kinetic_energy / first;
  };
  CHECK(kept(Scheme::two_step) > 1);
  const double fraction = kept(Scheme::three_step);
  CHECK(fraction < 1);
  CHECK(fraction > std::exp(-2 * 300 * 1e-3));  // what the fastest possible wave would keep
}

}  // namespace stiles::twin
