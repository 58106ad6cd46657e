#include "physics/curves.hpp"

#include <cmath>

#include "tests/catch.hpp"
#include "tests/norm.hpp"
#include "tests/random.hpp"

namespace stiles {

TEST_CASE(
    "A spline on any nodes holds a quintic exactly, and a monotone cubic stays between its values",
    "[stars]") {
  const auto quintic = [](double x) { return std::pow(x - 0.3, 5) - x; };
  for (int seed = 0; seed < 20; ++seed) {
    std::vector<double> nodes, values, noise;
    for (int n = 0; n < 6 + seed; ++n) {
      nodes.push_back((n + 0.3 * testing::scatter(seed, n, 0, 0)) / (5 + seed));
      values.push_back(quintic(nodes.back()));
      noise.push_back(testing::scatter(seed, n, 1, 0));
    }
    const Spline spline(nodes, values);
    const MonotoneCubic cubic(nodes, noise);
    testing::MaxNorm error;
    for (std::size_t n = 1; n < nodes.size(); ++n) {
      const double x = std::lerp(nodes[n - 1], nodes[n],
                                 0.5 + testing::scatter(seed, 0, 2, static_cast<int>(n)) / 2);
      error.add(spline(x) - quintic(x));
      error.add(spline.slope(x) - (5 * std::pow(x - 0.3, 4) - 1));
      error.add(cubic(nodes[n]) - noise[n]);
      CHECK((cubic(x) - noise[n - 1]) * (cubic(x) - noise[n]) <= 0);
    }
    CHECK(error.value() < 1e-9);
  }
}

}  // namespace stiles
