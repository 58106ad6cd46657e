// The stored results of libmpdata++ (Jaruga et al. 2015; tests/paper_2015_GMD in its repository).
#include <numbers>

#include "tests/catch.hpp"
#include "tests/mpdata/tracer.hpp"

using namespace stiles;
using namespace stiles::testing;
using mpdata::Variant;
using std::numbers::pi;

TEST_CASE("a box goes round a periodic line as in libmpdata++, in each direction") {
  struct Result {
    Variant variant;
    bool limiter;
    double offset, least, most, error;
  };
  const Result expected = GENERATE(Result{Variant::abs, false, 0, 1.83067, 4.21307, 0.11843},
                                   Result{Variant::abs, false, -3, -1.09418, 1.09418, 0.18198},
                                   Result{Variant::gauge, false, 0, 1.63629, 4.36371, 0.12094},
                                   Result{Variant::gauge, true, 0, 2, 4, 0.09975});
  const int along = GENERATE(0, 1, 2);
  if (along > 0 && expected.offset == 0 && !expected.limiter) return;  // Two cases do for those.
  const GridSize grid{along == 2 ? 600 : 1, along == 1 ? 600 : 1, along == 0 ? 600 : 1};
  const int steps = 1200;
  Tracer box(grid, periodic_box, {expected.variant, 2, expected.limiter});
  const auto shape = [&](int n) { return expected.offset + (n >= 76 && n <= 124 ? 4 : 2); };
  box.psi.fill(0, [&](int k, int j, int i) { return shape(k + j + i); });
  for (int d = 0; d < 3; ++d)
    box.flux.fill(d, [&](int, int, int) { return d == along ? -0.75 : 0; });
  box.advance(steps);
  const double squares = box.sum([&](double value, int k, int j, int i) {
    return std::pow(value - shape((k + j + i + steps * 3 / 4) % 600), 2);
  });
  // The reference has five decimals.
  CHECK_THAT(box.lowest(), WithinAbs(expected.least, 1e-4));
  CHECK_THAT(box.highest(), WithinAbs(expected.most, 1e-4));
  CHECK_THAT(std::sqrt(squares / 600), WithinAbs(expected.error, 1e-4));
}

namespace {

/// A cone that a rigid rotation carries once over both poles.
struct PolarCone {
  static constexpr double spacing = pi / 64;
  static double latitude(double j) { return (j + 0.5) * spacing - pi / 2; }
  static double g(int /*k*/, int j) { return spacing * spacing * std::cos(latitude(j)); }
  static double shape(int /*k*/, int j, int i) {
    const double s =
        std::sqrt(2.0) * std::hypot(std::cos(latitude(j)) * std::sin((i * spacing - 1.5 * pi) / 2),
                                    std::sin(latitude(j) / 2));
    return std::max(0.0, 1 - s / (7 * spacing));
  }

  PolarCone(mpdata::Options options, int steps)
      : cone({1, 64, 128}, {Ends::periodic, Ends::closed}, options, g) {
    const double turn = 2 * pi / steps * spacing;
    cone.psi.fill(0, shape);
    cone.flux.fill(0, [&](int, int j, int i) {
      return -turn * std::sin(latitude(j)) * std::cos((i + 0.5) * spacing);
    });
    cone.flux.fill(1, [&](int, int j, int i) {
      return turn * std::sin(i * spacing) * std::cos(latitude(j + 0.5));
    });
    cone.flux.fill(2, [](int, int, int) { return 0; });
    const auto moment = [&](int power) {
      return cone.sum(
          [&](double value, int k, int j, int) { return g(k, j) * std::pow(value, power); });
    };
    const double peak = cone.highest();
    const double mass = moment(1);
    const double variance = moment(2);
    cone.advance(steps);
    peak_change = cone.highest() / peak - 1;
    mass_change = moment(1) / mass - 1;
    variance_change = moment(2) / variance - 1;
    error = std::sqrt(cone.sum([](double value, int k, int j, int i) {
              return g(k, j) * std::pow(value - shape(k, j, i), 2);
            })) /
            peak;
  }

  Tracer<> cone;
  double peak_change, mass_change, variance_change, error;
};

}  // namespace

TEST_CASE("a cone crosses the poles as in libmpdata++") {
  const PolarCone result({.variant = Variant::gauge, .polar_substeps = GENERATE(false, true)},
                         5120);
  // 1%, as the codes' ghost faces across the pole need not be the same.
  CHECK_THAT(result.peak_change, WithinRel(-0.12406172, 0.01));
  CHECK_THAT(result.error, WithinRel(0.07387930, 0.01));
  CHECK_THAT(result.variance_change, WithinRel(-0.06625659, 0.01));
  CHECK_THAT(result.cone.lowest(), WithinAbs(0, 1e-14));
  CHECK_THAT(result.mass_change, WithinAbs(0, 1e-12));
}

TEST_CASE("with polar sub-steps the cone crosses in a tenth of the steps, and no worse") {
  const PolarCone result({.variant = Variant::gauge, .polar_substeps = true}, 512);
  // The zonal Courant number beside the poles is 10. The bounds are the plain scheme's errors.
  CHECK(std::abs(result.peak_change) < 0.12406172);
  CHECK(result.error < 0.07387930);
  CHECK(std::abs(result.variance_change) < 0.06625659);
  CHECK_THAT(result.cone.lowest(), WithinAbs(0, 1e-14));
  CHECK_THAT(result.mass_change, WithinAbs(0, 1e-12));
}

TEST_CASE("a sphere revolves as in libmpdata++, which takes all cross terms") {
  const double spacing = 100.0 / 58;
  const double dt = 0.036 * pi;
  const double q = 0.1 * dt / std::sqrt(3.0);
  const double offset = 25 / std::sqrt(3.0);
  const auto shape = [&](int k, int j, int i) {
    const double distance =
        std::hypot(i * spacing - 50 + offset, j * spacing - 50 - offset, k * spacing - 50 - offset);
    return distance <= 15 ? 4.0 : 0.0;
  };
  Tracer<float> sphere({59, 59, 59}, periodic_box, {});
  sphere.psi.fill(0, shape);
  sphere.flux.fill(0, [&](int k, int j, int) { return q * (k - j); });
  sphere.flux.fill(1, [&](int k, int, int i) { return q * (i - k); });
  sphere.flux.fill(2, [&](int, int j, int i) { return q * (j - i); });
  sphere.advance(556);
  const double squares = sphere.sum(
      [&](double value, int k, int j, int i) { return std::pow(value - shape(k, j, i), 2); });
  // The reference has open boundaries, which the sphere barely reaches. Without the limiter its
  // error is 0.5% larger.
  CHECK_THAT(std::sqrt(squares / std::pow(59, 3)) / (556 * dt), WithinRel(0.00365567, 1e-3));
  CHECK_THAT(sphere.highest(), WithinAbs(3.99999989, 1e-4));
}
