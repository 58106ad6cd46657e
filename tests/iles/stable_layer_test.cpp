// The MPDATA solver above a stable layer.
#include <numbers>
#include <numeric>

#include "physics/noise.hpp"
#include "tests/catch.hpp"
#include "tests/iles/flow.hpp"
#include "tests/norm.hpp"

namespace stiles::iles::stable_layer_test {

using std::numbers::pi;
using testing::Flow;
using testing::Place;

/// The gravest solution of W/(ρ̄r²) − (W′/ρ̄)′/(ℓ(ℓ+1)) = N² W/(ρ̄r²ω²), where W = ρ̄r²u_r, by inverse
/// iteration on `count` even radii.
struct GravityMode {
  GravityMode(const Background& star, int degree, int count) : w(count, 1) {
    const double dr = star.star().depth() / (count - 1);
    const auto link = [&](double r) {
      return 1 / (star.density(r) * dr * dr * degree * (degree + 1));
    };
    w.front() = w.back() = 0;
    std::vector<double> ratio(count);
    for (int round = 0; round < 40; ++round) {
      for (int k = 1; k + 1 < count; ++k) {
        const double r = star.star().inner_radius() + k * dr;
        const double inertia = 1 / (star.density(r) * r * r);
        const double below = link(r - dr / 2);
        const double above = link(r + dr / 2);
        const double pivot = inertia + below + above - below * ratio[k - 1];
        ratio[k] = above / pivot;
        w[k] = (star.buoyancy(r) * star.ambient_entropy_gradient(r) * inertia * w[k] +
                below * w[k - 1]) /
               pivot;
      }
      for (int k = count - 2; k > 0; --k) w[k] += ratio[k] * w[k + 1];
      const double peak = testing::max_norm(w);
      for (double& value : w) value /= peak;
      frequency = std::sqrt(peak);
    }
  }

  std::vector<double> w;
  double frequency = 0;
};

TEST_CASE("gravity waves in a stable layer have the eigenvalues' frequencies", "[mpi]") {
  const int degree = GENERATE(1, 3);
  MpdataSetup setup;
  setup.equations.background = {
      {.aspect_ratio = 0.6, .rotation_rate = 0},
      {0, never, {.edge = 0.8, .width = 0.06, .buoyancy_frequency = 1e-3}}};
  setup.stretch = GENERATE(RadialStretch{}, RadialStretch{0.5, Crowding::walls},
                           RadialStretch{0.8, Crowding::interfaces});
  CAPTURE(degree, setup.stretch.strength);
  setup.grid = {33, 48, 8};
  setup.numerics.pressure_tolerance = 1e-14;
  const GravityMode mode(setup.equations.background, degree, 32 * 16 + 1);
  setup.stepping.fixed_step = 0.1 / mode.frequency;
  const Flow flow(setup);
  const auto lift = [&](Place at) {
    const Star& star = setup.equations.background.star();
    const double place = std::min(512 * (at.r - star.inner_radius()) / star.depth(), 511.999);
    const auto below = static_cast<std::size_t>(place);
    return std::lerp(mode.w[below], mode.w[below + 1], place - below) *
           std::legendre(degree, std::sin(at.latitude));
  };
  flow.start([&](Variable variable, Place at) {
    if (variable != Variable::entropy) return 0.0;
    return -1e18 * lift(at) * setup.equations.background.ambient_entropy_gradient(at.r) /
           (setup.equations.background.density(at.r) * at.r * at.r);
  });
  const double first = flow.project(Variable::entropy, lift);
  flow.run(2.5 * pi / mode.frequency);
  CHECK(std::abs(flow.project(Variable::entropy, lift) / first) / (2.5 * pi) < 0.01);
  flow.run(pi / 2 / mode.frequency);
  CHECK(flow.project(Variable::entropy, lift) / first < -0.8);
}

TEST_CASE("a stiff layer sets neither the step nor the iterations, and stays quiet") {
  MpdataSetup setup;
  setup.equations.background = {
      {}, {.stable_layer = {.edge = 0.77, .width = 0.03, .buoyancy_frequency = 1e-3}}};
  setup.grid = {25, 16, 32};
  const Flow flow(setup);
  flow.solver->start(entropy_noise(setup.grid, flow.solver->block(), 1, 7));
  flow.run(200 * seconds_per_day);
  const StepReport report = flow.solver->advance(never);
  CHECK(report.dt >= 7200);
  CHECK(report.pressure_iterations <= 3);
  const std::vector<double> rise = flow.read(Variable::u_r);
  const std::span deep = std::span(rise).first(flow.solver->block().row_offset(3, 0));
  CHECK(testing::max_norm(rise) > 100);
  CHECK(testing::max_norm(deep) < 1e-3 * testing::max_norm(rise));

  // The zigzag of the longitude-mean entropy along a meridian, in the layer and at its top.
  const std::vector<double> entropy = flow.read(Variable::entropy);
  testing::MaxNorm zigzag, size;
  for (int k = 0; k < 7; ++k) {
    double alternating = 0;
    for (int j = 0; j < 16; ++j) {
      const double* circle = &entropy[flow.solver->block().row_offset(k, j)];
      const double mean = std::accumulate(circle, circle + 32, 0.0) / 32;
      size.add(mean);
      const double latitude = flow.solver->mesh().latitude[j];
      alternating +=
          (j % 2 == 0 ? 1 : -1) * mean * std::pow(std::sin(2 * latitude), 3) * (latitude < 0) / 4;
    }
    zigzag.add(alternating);
  }
  CHECK(zigzag.value() < 0.02 * size.value());
}

TEST_CASE("restoring the angular momentum does not spin a stable layer up", "[mpi]") {
  MpdataSetup setup;
  setup.equations.background = {
      {}, {.stable_layer = {.edge = 0.85, .width = 0.04, .buoyancy_frequency = 1e-3}}};
  setup.grid = {17, 8, 16};
  setup.stepping.max_step = 14400;
  const auto spin = [&](bool restored, int planes) {
    setup.numerics.conserve_angular_momentum = restored;
    const Flow flow(setup);
    flow.start([](Variable variable, Place at) {
      return variable == Variable::entropy && at.k > 9
                 ? 1e3 * std::cos(at.latitude) * std::cos(3 * at.longitude)
                 : 0;
    });
    flow.run(2 * seconds_per_day);
    return flow.project(Variable::u_phi, [&](Place at) {
      return at.k < planes ? setup.equations.background.density(at.r) * std::pow(at.r, 3) *
                                 std::cos(at.latitude)
                           : 0;
    });
  };
  const double leak = std::abs(spin(false, 17));
  CHECK(std::abs(spin(true, 17)) < 1e-6 * leak);
  // Spread over the whole shell, a quarter of the leak would go to the lowest five planes.
  CHECK(std::abs(spin(true, 5) - spin(false, 5)) < 1e-3 * leak);
}

}  // namespace stiles::iles::stable_layer_test
