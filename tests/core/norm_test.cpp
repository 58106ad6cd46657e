#include "tests/norm.hpp"

#include <vector>

#include "tests/catch.hpp"

namespace stiles::testing {

TEST_CASE("the tests' error norm fails on a NaN, wherever it stands") {
  const std::vector<double> sound{1, -3, 2};
  CHECK(max_norm(sound) == 3);
  for (std::size_t n = 0; n < sound.size(); ++n) {
    std::vector<double> spoilt = sound;
    spoilt[n] = std::nan("");
    CHECK_FALSE(max_norm(spoilt) < 1e300);
    CHECK_FALSE(max_difference(sound, spoilt) < 1e300);
    std::vector<std::complex<double>> modes(3, {3, 4});
    CHECK(max_norm(modes) == 5);
    modes[n].imag(std::nan(""));
    CHECK_FALSE(max_norm(modes) < 1e300);
  }
  CHECK_FALSE(max_difference(sound, {1, -3}) < 1e300);
}

}  // namespace stiles::testing
