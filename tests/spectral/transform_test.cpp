#include "spectral/transform.hpp"

#include <numbers>

#include "tests/catch.hpp"
#include "tests/norm.hpp"
#include "tests/random.hpp"

namespace stiles {
namespace {

using std::numbers::pi;

/// Coefficients of a real field, without the degrees below `lowest`.
std::vector<Complex> scattered_modes(Truncation truncation, int levels, int seed, int lowest) {
  std::vector<Complex> modes;
  for (int k = 0; k < levels; ++k) {
    for_each_mode(truncation, [&](int l, int m, int /*index*/) {
      const Complex value{testing::scatter(seed, k, l, m),
                          m == 0 ? 0 : testing::scatter(seed + 50, k, l, m)};
      modes.push_back(l < lowest ? 0 : value);
    });
  }
  return modes;
}

}  // namespace

TEST_CASE("band-limited fields come back from the grid, and obey Parseval's theorem") {
  const auto [degree, symmetry, latitudes, longitudes, levels] =
      GENERATE(table<int, int, int, int, int>({{0, 1, 1, 2, 1},
                                               {5, 1, 6, 11, 3},
                                               {20, 1, 21, 42, 9},
                                               {42, 4, 64, 128, 5},
                                               {63, 19, 97, 228, 2},
                                               {511, 1, 512, 1024, 1}}));
  CAPTURE(degree, symmetry);
  const Truncation truncation{degree, symmetry};
  SphericalTransform transform(truncation, latitudes, longitudes);
  std::vector<double> theta(levels * latitudes * longitudes), phi(theta.size());
  const auto integral_of_square = [&, rows = latitudes, columns = longitudes](const auto& values) {
    double sum = 0;
    for (std::size_t n = 0; n < values.size(); ++n) {
      sum += transform.gauss().weight[n / columns % rows] * values[n] * values[n];
    }
    return sum * 2 * pi / columns;
  };
  const auto power = [&](const std::vector<Complex>& modes, bool is_vector) {
    double sum = 0;
    for (std::size_t start = 0; start < modes.size(); start += truncation.modes()) {
      for_each_mode(truncation, [&](int l, int m, int index) {
        sum += multiplicity(m) * (is_vector ? l * (l + 1) : 1) * std::norm(modes[start + index]);
      });
    }
    return sum;
  };
  // The latitudes are rounded, which shifts a harmonic's phase by its degree times 1e-16.
  const double round_off = 4e-15 * (degree + 1);

  const auto scalar = scattered_modes(truncation, levels, 1, 0);
  std::vector<Complex> first(scalar.size()), second(scalar.size());
  transform.synthesize(scalar, theta);
  transform.analyze(theta, first);
  CHECK(testing::max_difference(first, scalar) < round_off);
  CHECK_THAT(integral_of_square(theta), WithinRel(power(scalar, false), 1e-12));

  const auto spheroidal = scattered_modes(truncation, levels, 2, 1);
  const auto toroidal = scattered_modes(truncation, levels, 3, 1);
  transform.synthesize(spheroidal, toroidal, theta, phi);
  transform.analyze(theta, phi, first, second);
  // The components are up to `degree` times as large as the coefficients.
  CHECK(testing::max_difference(first, spheroidal) < round_off * (1 + degree / 10.0));
  CHECK(testing::max_difference(second, toroidal) < round_off * (1 + degree / 10.0));
  CHECK_THAT(integral_of_square(theta) + integral_of_square(phi),
             WithinRel(power(spheroidal, true) + power(toroidal, true), 1e-12));
}

TEST_CASE("single harmonics are those of the standard library, with their gradients") {
  const auto [l, m] = GENERATE(table<int, int>({{1, 0}, {1, 1}, {7, 2}, {12, 12}, {12, 5}}));
  const Truncation truncation{12, 1};
  constexpr int latitudes = 14;
  constexpr int longitudes = 26;
  SphericalTransform transform(truncation, latitudes, longitudes);
  const Complex amplitude{0.6, m == 0 ? 0 : -0.8};
  std::vector<Complex> mode(truncation.modes()), doubled(mode);
  mode[truncation.index(l, m)] = amplitude;
  doubled[truncation.index(l, m)] = 2.0 * amplitude;
  std::vector<double> values(latitudes * longitudes), theta(values), phi(values);
  transform.synthesize(mode, values);
  transform.synthesize(mode, doubled, theta, phi);

  const auto exact = [&, degree = l, order = m](double colatitude, double longitude) {
    return multiplicity(order) * std::sph_legendre(degree, order, colatitude) *
           (amplitude * std::polar(1.0, order * longitude)).real();
  };
  for (int n = 0; n < latitudes * longitudes; n += 5) {
    const double y = pi / 2 - transform.gauss().latitude[n / longitudes];
    const double x = 2 * pi * (n % longitudes) / longitudes;
    constexpr double h = 1e-5;  // centred differences are then good to l³h²/6 = 3e-8
    const double south = (exact(y + h, x) - exact(y - h, x)) / (2 * h);
    const double east = (exact(y, x + h) - exact(y, x - h)) / (2 * h * std::sin(y));
    CHECK_THAT(values[n], WithinAbs(exact(y, x), 1e-13));
    CHECK_THAT(theta[n], WithinAbs(south + 2 * east, 2e-7));
    CHECK_THAT(phi[n], WithinAbs(east - 2 * south, 2e-7));
  }
}

}  // namespace stiles
