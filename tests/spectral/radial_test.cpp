#include "spectral/radial.hpp"

#include "tests/catch.hpp"
#include "tests/random.hpp"

namespace stiles {

// Exactness for polynomials of degree `derivative` + 3 is what fourth order means.
TEST_CASE("radial derivatives and integrals are of fourth order on irregular points") {
  const int derivative = GENERATE(1, 2);
  const int power = derivative + 3;
  std::vector<double> points;
  std::vector<Complex> values;
  for (int k = 0; k < 12; ++k) {
    points.push_back(1 + (k + 0.3 * testing::scatter(derivative, k, 0, 0)) / 12);
    values.emplace_back(std::pow(points[k], power), 1);
  }
  std::vector<Complex> result(values.size());
  RadialDerivative(points, derivative).apply(values, {0, 12}, result);
  const std::vector<double> weights = integration_weights(points);
  double integral = 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const double exact = (derivative == 1 ? 4 : 20) * std::pow(points[k], 3);
    CHECK(std::abs(result[k] - exact) < 1e-9);
    integral += weights[k] * values[k].real();
  }
  const auto primitive = [&](double r) { return std::pow(r, power + 1) / (power + 1); };
  CHECK_THAT(integral, WithinRel(primitive(points.back()) - primitive(points.front()), 1e-13));
}

}  // namespace stiles
