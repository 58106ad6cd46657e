#include <numbers>

#include "tests/catch.hpp"
#include "tests/iles/flow.hpp"

using namespace stiles;
using namespace stiles::iles;
using namespace stiles::testing;
using std::numbers::pi;

TEST_CASE("the background has the values of the polytrope of Jones et al. 2011") {
  const Background background;
  // r/R, density, temperature, gravity, ambient entropy and its gradient, computed independently.
  const auto row =
      GENERATE(std::array{0.7, 0.2, 3804657.65, 55946.3969, 2000.0, -3.72656664e-8},
               std::array{0.85, 0.099572624, 2389950.4, 37942.8851, 1420.63511, -8.08134895e-8},
               std::array{1.0, 0.044626032, 1399655.33, 27413.7345, 0.0, -2.2245449e-7});
  const double r = row[0] * solar_radius;
  CHECK_THAT(background.density(r), WithinRel(row[1], 1e-7));
  CHECK_THAT(background.temperature(r), WithinRel(row[2], 1e-7));
  CHECK_THAT(background.gravity(r), WithinRel(row[3], 1e-7));
  CHECK_THAT(background.ambient_entropy(r), WithinAbs(row[4], 1e-4));
  CHECK_THAT(background.ambient_entropy_gradient(r), WithinRel(row[5], 1e-7));
}

namespace {

/// W = ρ̄r²u_r of the fastest convective mode of a degree, by relaxation of
/// W/(ρ̄r²) − (W′/ρ̄)′/(ℓ(ℓ+1)) ∝ −g S_a′ W/(ρ̄r²). It only shapes the start.
std::vector<double> convective_mode(const std::vector<double>& r, int degree) {
  const Background star;
  std::vector<double> w(r.size(), 1);
  w.front() = w.back() = 0;
  const double dr = r[1] - r[0];
  const auto link = [&](double at) {
    return 1 / (star.density(at) * dr * dr * degree * (degree + 1));
  };
  for (int outer = 0; outer < 15; ++outer) {
    const std::vector<double> source = w;
    for (int inner = 0; inner < 1000; ++inner) {
      for (std::size_t k = 1; k + 1 < r.size(); ++k) {
        const double inertia = 1 / (star.density(r[k]) * r[k] * r[k]);
        const double drive = -star.gravity(r[k]) * star.ambient_entropy_gradient(r[k]) * inertia;
        const double below = link(r[k] - dr / 2);
        const double above = link(r[k] + dr / 2);
        w[k] =
            (drive * source[k] + below * w[k - 1] + above * w[k + 1]) / (inertia + below + above);
      }
    }
    const double middle = w[w.size() / 2];
    for (double& value : w) value /= middle;
  }
  return w;
}

double measured_growth(GridSize grid, int degree, bool sectoral, double rate) {
  MpdataSetup setup;
  setup.equations.background = {{.rotation_rate = 0}, {}};
  setup.grid = grid;
  setup.stepping.fixed_step = 0.05 / rate;
  const Flow flow(setup);
  const Background& star = setup.equations.background;
  const std::vector<double>& r = flow.solver->mesh().radius;
  const std::vector<double> mode = convective_mode(r, degree);
  const auto harmonic = [&](double latitude, double longitude) {
    return sectoral ? std::pow(std::cos(latitude), degree) * std::cos(degree * longitude)
                    : std::legendre(degree, std::sin(latitude));
  };
  flow.start([&](Variable variable, Place at) {
    const double amplitude = 1e17;  // About 1 µm/s.
    const double u_r = amplitude * mode[at.k] / (star.density(at.r) * at.r * at.r);
    const int low = std::max(at.k - 1, 0);
    const int high = std::min(at.k + 1, grid.radius - 1);
    const double sideways = amplitude * (mode[high] - mode[low]) / (r[high] - r[low]) /
                            (star.density(at.r) * at.r * degree * (degree + 1));
    const auto slope = [&](double north, double east) {
      return (harmonic(at.latitude + 1e-5 * north, at.longitude + 1e-5 * east) -
              harmonic(at.latitude - 1e-5 * north, at.longitude - 1e-5 * east)) /
             2e-5;
    };
    const double y = harmonic(at.latitude, at.longitude);
    if (variable == Variable::u_r) return u_r * y;
    if (variable == Variable::u_theta) return sideways * slope(-1, 0);
    if (variable == Variable::u_phi) return sideways * slope(0, 1) / std::cos(at.latitude);
    if (variable == Variable::pressure) return 0.0;
    return -u_r * y * star.ambient_entropy_gradient(at.r) /
           (rate + 1 / setup.equations.background.forcing().cooling_time);
  });
  const auto amplitude_after = [&](double time) {
    flow.run(time);
    return flow.project(Variable::u_r,
                        [&](Place at) { return mode[at.k] * harmonic(at.latitude, at.longitude); });
  };
  // After the first e-folding, what the start had of the decaying twin mode is gone.
  const double first = amplitude_after(1 / rate);
  return rate * std::log(amplitude_after(0.5 / rate) / first) / 0.5;
}

}  // namespace

TEST_CASE("convection grows at the linear rate, for m = 0 as for m = l") {
  // Eigenvalues of the continuous problem, without rotation. The wide stencil's error is about
  // (ℓ Δ)²/6 in angle, so the grid grows with ℓ.
  const auto [degree, rate] = GENERATE(std::pair{1, 4.510600e-7}, std::pair{2, 7.704429e-7},
                                       std::pair{4, 1.316284e-6}, std::pair{8, 2.051596e-6});
  const int latitudes = std::min(96, 32 + 16 * degree);
  const double zonal = measured_growth({25, latitudes, 8}, degree, false, rate);
  const double sectoral = measured_growth({25, latitudes / 2, 32 * degree}, degree, true, rate);
  CHECK_THAT(zonal, WithinRel(rate, 0.02));
  CHECK_THAT(sectoral, WithinRel(rate, 0.02));
  CHECK_THAT(zonal, WithinRel(sectoral, 0.02));
}

TEST_CASE("sectoral Rossby waves drift westward at the frequency 2 Omega/(m + 1)") {
  const int m = GENERATE(1, 3);
  MpdataSetup setup;
  setup.equations.background = {{}, {.entropy_drop = 0}};
  setup.grid = {9, 48, 128};
  // For m = 1 the wave is exact at any amplitude, and a strong one needs sub-steps at the poles.
  setup.numerics.advection.polar_substeps = GENERATE(false, true);
  const double speed = setup.numerics.advection.polar_substeps && m == 1 ? 1e4 : 1;
  const Flow flow(setup);
  const auto northward = [=](Place at, double phase) {
    return -speed * std::pow(at.r / solar_radius, m) * std::pow(std::cos(at.latitude), m - 1) *
           std::sin(m * at.longitude + phase);
  };
  flow.start([&](Variable variable, Place at) {
    if (variable == Variable::u_theta) return -northward(at, 0);
    return variable == Variable::u_phi ? -northward(at, pi / 2) * std::sin(at.latitude) : 0.0;
  });
  const double frequency = 2 * setup.equations.background.star().rotation_rate / (m + 1);
  flow.run(2 / frequency);
  const auto part = [&](double phase) {
    return -flow.project(Variable::u_theta, [&](Place at) { return northward(at, phase); });
  };
  CHECK_THAT(std::atan2(part(pi / 2), part(0)), WithinRel(2, 0.01));
}

TEST_CASE("a fast rigid rotation across the poles is steady, and has its exact integrals") {
  MpdataSetup setup;
  setup.equations.background = {{.rotation_rate = 0}, {.entropy_drop = 0}};
  setup.grid = {9, 48, 96};
  const Flow flow(setup);
  const double spin = 1e-7;  // About the x axis. The metric terms and pressure must balance.
  const auto rigid = [&](Variable variable, Place at) {
    if (variable == Variable::u_theta) return -spin * at.r * std::sin(at.longitude);
    if (variable != Variable::u_phi) return 0.0;
    return -spin * at.r * std::sin(at.latitude) * std::cos(at.longitude);
  };
  flow.start(rigid);
  const Background& star = setup.equations.background;
  double inertia = 0;
  for (int n = 0; n < 1000; ++n) {
    const double r = setup.equations.background.star().inner_radius() +
                     setup.equations.background.star().depth() * (n + 0.5) / 1000;
    inertia += 8 * pi / 3 * star.density(r) * std::pow(r, 4) *
               setup.equations.background.star().depth() / 1000;
  }
  const Diagnostics before = flow.solver->diagnose();
  // Second-order quadrature on this grid is good to a few parts in a thousand.
  CHECK_THAT(before.angular_momentum[0], WithinRel(inertia * spin, 3e-3));
  CHECK_THAT(before.kinetic_energy, WithinRel(inertia * spin * spin / 2, 3e-3));
  CHECK_THAT(before.rms_vorticity, WithinRel(2 * spin, 3e-3));
  flow.run(0.3 / spin);
  const Diagnostics after = flow.solver->diagnose();
  // Without the metric terms the axis would turn by a tenth of a radian or more.
  CHECK_THAT(after.angular_momentum[0], WithinRel(before.angular_momentum[0], 3e-3));
  CHECK(std::hypot(after.angular_momentum[1], after.angular_momentum[2]) < 1e-3 * inertia * spin);
  CHECK_THAT(after.rms_vorticity, WithinRel(2 * spin, 0.01));
}
