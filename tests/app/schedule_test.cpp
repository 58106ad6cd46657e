#include "app/run/schedule.hpp"

#include <random>

#include "tests/catch.hpp"

namespace stiles {

TEST_CASE("Each scheduled time falls to the first step at or past it", "[schedule]") {
  std::mt19937 random(2);
  const auto whole = [&](int low, int high) {
    return std::uniform_int_distribution(low, high)(random);
  };
  for (int trial = 0; trial < 100; ++trial) {
    const int first = whole(0, 50);
    const int every = whole(1, 20);
    int next = first;
    int mistakes = 0;
    for (int before = -1, after = 0; after < 200; before = after, after += whole(1, 12)) {
      mistakes +=
          Schedule{1.0 * first, 1.0 * every}.is_due(before, after) != (next <= after) ? 1 : 0;
      while (next <= after) next += every;
    }
    CHECK(mistakes == 0);
  }
}

TEST_CASE("Round-off in a sum of steps does not delay output", "[schedule]") {
  double time = 0;
  for (int step = 0; step < 10; ++step) time += 0.1;
  REQUIRE(time < 1);
  CHECK(Schedule{0, 1}.is_due(0.9, time));
  CHECK_FALSE(Schedule{0, 1}.is_due(time, 1.1));
}

}  // namespace stiles
