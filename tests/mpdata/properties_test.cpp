#include <numbers>

#include "tests/catch.hpp"
#include "tests/mpdata/tracer.hpp"
#include "tests/random.hpp"

using namespace stiles;
using namespace stiles::testing;
using mpdata::Variant;
using std::numbers::pi;

namespace {

template <class Real>
void check_conservation_and_bounds(mpdata::Options options, int longitudes, double zonal) {
  const GridSize grid{7, 10, longitudes};
  const auto g = [&](int k, int j) {
    return (1 + 0.05 * k) * std::sin((j + 0.5) * pi / grid.latitude);
  };
  Tracer<Real> tracer(grid, {}, options, g);
  stir(tracer.flux, grid, g, longitudes, 0.08, zonal);
  tracer.psi.fill(0, [&](int k, int j, int i) { return scatter(-longitudes, k, j, i); });
  const auto mass = [&] {
    return tracer.sum([&](double value, int k, int j, int) {
      return (k == 0 || k == grid.radius - 1 ? 0.5 : 1) * g(k, j) * value / grid.points();
    });
  };
  const double round_off = 20 * std::numeric_limits<Real>::epsilon();
  const double initial_mass = mass();
  for (int step = 0; step < 10; ++step) {
    const double highest = tracer.highest();
    const double lowest = tracer.lowest();
    tracer.advance(1);
    REQUIRE_THAT(mass(), WithinAbs(initial_mass, round_off));
    if (!options.limiter) continue;
    REQUIRE(tracer.highest() <= highest + round_off);
    REQUIRE(tracer.lowest() >= lowest - round_off);
  }
}

/// The rms error of a smooth wave that has crossed a periodic box obliquely.
double oblique_error(mpdata::Options options, int n) {
  Tracer wave({n, n, n}, periodic_box, options);
  const std::array courant{0.25, -0.125, 0.375};
  const auto shape = [&](double k, double j, double i) {
    return 3 + std::sin(2 * pi * (i - j + k) / n);
  };
  wave.psi.fill(0, shape);
  for (int d = 0; d < 3; ++d) wave.flux.fill(d, [&](int, int, int) { return courant[d]; });
  const int steps = n / 2;
  wave.advance(steps);
  return std::sqrt(wave.sum([&](double value, int k, int j, int i) {
    return std::pow(
        value - shape(k - steps * courant[2], j - steps * courant[1], i - steps * courant[0]), 2);
  }) / wave.parts.grid.points());
}

}  // namespace

TEMPLATE_TEST_CASE("advection in a shell conserves, and the limiter makes no new extremes", "[mpi]",
                   double, float) {
  mpdata::Options options{GENERATE(Variant::abs, Variant::gauge), GENERATE(1, 2, 3),
                          GENERATE(true, false)};
  const int longitudes = GENERATE(8, 22);
  check_conservation_and_bounds<TestType>(options, longitudes, 0);
  // Zonal Courant numbers of up to 10.
  options.polar_substeps = true;
  check_conservation_and_bounds<TestType>(options, longitudes, 1.5);
}

TEST_CASE("advection gives the same bits on any number of ranks", "[mpi]") {
  const mpdata::Options options{Variant::abs, GENERATE(2, 3), true, GENERATE(false, true)};
  const GridSize grid{7, 10, 14};
  const auto g = [](int k, int j) { return 1 + 0.05 * k + 0.02 * j; };
  Tracer shared(grid, {}, options, g);
  Tracer alone(grid, {}, options, g, Communicator(MPI_COMM_SELF));
  for (Tracer<>* tracer : {&shared, &alone}) {
    stir(tracer->flux, grid, g, 1, 0.08, options.polar_substeps ? 1.5 : 0);
    tracer->psi.fill(0, [](int k, int j, int i) { return scatter(2, k, j, i); });
    tracer->advance(5);
  }
  CHECK(shared.sum([&](double value, int k, int j, int i) {
    return std::abs(value - alone.psi.row(k, j).data[i]);
  }) == 0);
}

TEST_CASE("two passes or three are of second order, and upwind of first") {
  const mpdata::Options options{GENERATE(Variant::abs, Variant::gauge), GENERATE(1, 2, 3), false};
  const double order = std::log2(oblique_error(options, 24) / oblique_error(options, 48));
  // A third pass also cancels a part of the next order's error.
  CHECK(order > (options.passes == 1 ? 0.85 : 1.85));
  if (options.passes < 3) CHECK(order < options.passes + 0.15);
}

TEST_CASE("a third pass takes away more of the diffusion") {
  const bool limiter = GENERATE(true, false);
  const auto variance_left = [&](int passes) {
    Tracer bump({1, 1, 64}, periodic_box, {Variant::abs, passes, limiter});
    bump.psi.fill(0, [](int, int, int i) { return std::exp(-std::pow((i - 32) / 4.0, 2)); });
    for (int d = 0; d < 3; ++d) bump.flux.fill(d, [&](int, int, int) { return d == 0 ? 0.5 : 0; });
    bump.advance(128);
    return bump.sum([](double value, int, int, int) { return value * value; });
  };
  const double exact = std::sqrt(8 * pi);
  // The limiter clips the peak, however many passes there are.
  CHECK(std::abs(exact - variance_left(3)) < (limiter ? 0.75 : 0.5) * (exact - variance_left(2)));
}

TEST_CASE("scalars can take another variant than vectors") {
  const Decomposition parts({1, 1, 32});
  const auto advected = [&](mpdata::Options options, int component) {
    mpdata::Advection<double> advection(parts, periodic_box, {Kind::horizontal, Kind::scalar},
                                        options, [](int, int) { return 1.0; });
    Field<double> psi = advection.make_tracers();
    Field<double> result = psi;
    Field<double> flux = advection.make_flux();
    for (int c = 0; c < 2; ++c) psi.fill(c, [](int, int, int i) { return std::sin(0.4 * i); });
    for (int d = 0; d < 3; ++d) flux.fill(d, [](int, int, int) { return 0.2; });
    advection.advect(psi, flux, result);
    std::vector<double> values(32);
    result.copy_to(component, values);
    return values;
  };
  const mpdata::Options mixed{.scalar_variant = Variant::gauge};
  CHECK(advected(mixed, 0) == advected({}, 0));
  CHECK(advected(mixed, 1) == advected({.variant = Variant::gauge}, 1));
  CHECK(advected(mixed, 1) != advected(mixed, 0));
}

TEST_CASE("tiles of a sweep join without a seam") {
  // Circles this long take several tiles. A flow that is the same at all latitudes shows any seam.
  const mpdata::Options options{Variant::abs, GENERATE(2, 3), true};
  Tracer tracer({4, 40, 2048}, periodic_box, options);
  tracer.psi.fill(0, [](int k, int j, int i) { return scatter(1, k, j % 5, i); });
  for (int d = 0; d < 3; ++d) tracer.flux.fill(d, [](int, int, int) { return 0.2; });
  tracer.advance(2);
  CHECK(tracer.sum([&](double value, int k, int j, int i) {
    return std::abs(value - tracer.psi.row(k, j % 5).data[i]);
  }) == 0);
}
