#include <cmath>

#include "physics/background.hpp"
#include "tests/catch.hpp"

namespace stiles {
namespace {

TEST_CASE("a stable layer has its N, and leaves the entropy drop to the convecting part") {
  for (const bool boussinesq : {false, true}) {
    const Background background({.boussinesq = boussinesq}, {.stable_layer = {0.77, 0.03, 1e-3}});
    const double radius = background.star().radius;
    const auto n2 = [&](double x) {
      return background.buoyancy(x * radius) * background.ambient_entropy_gradient(x * radius);
    };
    CHECK(background.convection_zone().base == 0.77 * radius);
    CHECK(n2(0.77) == 0);
    CHECK(n2(0.771) < 0);
    CHECK_THAT(n2(0.755), WithinRel(0.5e-6, 1e-12));
    CHECK_THAT(n2(0.74), WithinRel(1e-6, 1e-12));
    CHECK_THAT(n2(0.70), WithinRel(1e-6, 1e-12));
    CHECK(background.ambient_entropy(radius) == 0);
    CHECK_THAT(background.ambient_entropy(0.77 * radius), WithinRel(2e3, 1e-12));
    for (const double x : {0.71, 0.74, 0.76, 0.78, 0.8, 0.9}) {
      const double r = x * radius;
      const double h = 1e-6 * radius;
      CHECK_THAT((background.ambient_entropy(r + h) - background.ambient_entropy(r - h)) / (2 * h),
                 WithinRel(background.ambient_entropy_gradient(r), 1e-6));
    }
  }
}

}  // namespace
}  // namespace stiles
