#include "core/radial_map.hpp"

#include <random>

#include "tests/catch.hpp"
#include "tests/norm.hpp"

namespace stiles::radial_map_test {

TEST_CASE("a radial map is smooth, flat at the walls, and finest at its places") {
  std::mt19937 random(GENERATE(range(1, 25)));
  std::uniform_real_distribution<double> any(0.02, 0.98);
  std::vector<double> places{any(random)};
  if (random() % 2 == 0) places.push_back(any(random));
  if (random() % 3 == 0) places.push_back(random() % 2);
  std::ranges::sort(places);
  const double stretch = 0.8 * any(random);
  CAPTURE(stretch, places);

  constexpr int steps = 4000;
  const std::vector<double> r = RadialMap(stretch, places).radii(steps + 1, 0, 1);
  REQUIRE((r.front() == 0 && r.back() == 1));
  const auto spacing = [&](std::ptrdiff_t k) { return steps * (r[k + 1] - r[k]); };
  testing::MaxNorm change, shortfall;
  for (int k = 1; k < steps; ++k) {
    change.add(spacing(k) - spacing(k - 1));
    shortfall.add(std::min(spacing(k) - (1 - stretch), 0.0));
  }
  CHECK(change.value() < 20.0 / steps);
  CHECK(shortfall.value() < 1e-9);
  // With curvature, a wall's change would be like the largest.
  CHECK(std::abs(spacing(1) - spacing(0)) < 0.1 * change.value());
  CHECK(std::abs(spacing(steps - 1) - spacing(steps - 2)) < 0.1 * change.value());
  for (const double place : places) {
    const auto k =
        std::min<std::ptrdiff_t>(std::ranges::lower_bound(r, place) - r.begin(), steps - 1);
    CHECK_THAT(spacing(k), WithinAbs(1 - stretch, 1e-3));
  }
}

TEST_CASE("the maps for both walls have their formulas") {
  constexpr double pi = 3.141592653589793;
  const double e = GENERATE(-1.0, -0.7, 0.0, 0.2, 0.95, 1.0);
  const auto centred = [&](const RadialMap& map) { return 2 * map((e + 1) / 2) - 1; };
  CHECK_THAT(centred({0.6, {0, 1}}), WithinAbs(e + 0.6 / pi * std::sin(pi * e), 1e-14));
  CHECK_THAT(centred(RadialMap::sine(0.6)), WithinAbs(0.4 * e + 0.6 * std::sin(pi / 2 * e), 1e-14));
}

}  // namespace stiles::radial_map_test
