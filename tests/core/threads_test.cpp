#include <atomic>
#include <cfenv>
#include <set>
#include <stdexcept>
#include <thread>

#include "core/decomposition.hpp"
#include "core/tiles.hpp"
#include "tests/catch.hpp"
#include "tests/threads.hpp"

namespace stiles::threads_test {

using namespace std::chrono_literals;

TEST_CASE("each part runs once in each call, with the caller's floating-point modes", "[threads]") {
  const testing::WithThreads threads(5);
  const bool stressed = GENERATE(false, true);
  stress_threads(stressed);
  std::array<int, 5> runs{}, expected{};
  for (int call = 0; call < (stressed ? 100 : 2000); ++call) {
    const int parts = 1 + call * 7 % 5;
    const int mode = call % 2 == 0 ? FE_TONEAREST : FE_UPWARD;
    std::vector<std::thread::id> takers(parts);
    std::fesetround(mode);
    in_parallel(parts, [&](int part) {
      runs.at(part) += std::fegetround() == mode ? 1 : 0;
      takers.at(part) = std::this_thread::get_id();
    });
    std::fesetround(FE_TONEAREST);
    for (int part = 0; part < parts; ++part) ++expected.at(part);
    if (stressed) REQUIRE(std::ssize(std::set(takers.begin(), takers.end())) == parts);
  }
  CHECK(runs == expected);
}

TEST_CASE("long parts overlap, also after the threads have gone to sleep", "[threads]") {
  for (int call = 0; call < 2; ++call) {
    std::atomic<int> begun = 0, met = 0;
    in_parallel(3, [&](int) {
      ++begun;
      for (int tries = 0; tries < 10000 && begun < 3; ++tries) std::this_thread::sleep_for(1ms);
      if (begun == 3) ++met;
    });
    CHECK(met == 3);
    std::this_thread::sleep_for(50ms);
  }
}

TEST_CASE("under stress, parts that depend on their order give different results", "[threads]") {
  const testing::WithThreads threads(3);
  std::set<int> last_parts;
  for (int call = 0; call < 40; ++call) {
    std::atomic<int> last = -1;
    in_parallel(3, [&](int part) { last = part; });
    last_parts.insert(last);
  }
  CHECK((last_parts.contains(0) && last_parts.contains(2)));
}

TEST_CASE("an exception reaches the caller from any thread, once", "[threads]") {
  const testing::WithThreads threads(3);
  const auto fail_in = [](int failing) {
    in_parallel(3, [failing](int part) {
      if (part == failing) throw std::range_error("failed");
    });
  };
  CHECK_THROWS_AS(fail_in(GENERATE(0, 1, 2)), std::range_error);
  CHECK_NOTHROW(fail_in(-1));
}

TEST_CASE("tiles hold each row and each ghost of a block once") {
  const Block block{{3, GENERATE(5, 12)}, {4, GENERATE(7, 30)}, 8};
  const Tiles tiles(block, GENERATE(1, 2, 7, 16));
  const Block all = block.widened(2);
  std::vector<int> holders(all.rows());
  for (int part = 0; part < tiles.count(); ++part) {
    CHECK(std::min(tiles[part].radius.size(), tiles[part].latitude.size()) >= 2);
    for_each_row(tiles.with_ghosts(part, 2), [&](int k, int j) { ++holders[all.row_index(k, j)]; });
  }
  CHECK(std::ranges::count(holders, 1) == all.rows());
}

TEST_CASE("a slow thread hands rows to its neighbours, within the reach of their scratch space",
          "[threads]") {
  Tiles tiles({{0, 2}, {0, 48}, 8}, 3);
  const std::vector<Block> reaches = tiles.one_each([](const Block& reach) { return reach; });
  for (int call = 0; call < 24; ++call) {
    tiles.run([](int part) {
      std::this_thread::sleep_for(std::chrono::milliseconds(part == 1 ? 20 : 2));
    });
    tiles.balance();
  }
  CHECK(tiles[1].latitude.size() < 16);
  for (int part = 0; part < 3; ++part) {
    CHECK(tiles[part].latitude.within(reaches[part].latitude) == tiles[part].latitude);
    CHECK(tiles[part].latitude.begin == (part == 0 ? 0 : tiles[part - 1].latitude.end));
  }
}

TEST_CASE("ranks leave the radius whole while each keeps 32 latitudes") {
  const auto radial_parts = [](int ranks) { return choose_layout({201, 256, 512}, ranks).radius; };
  CHECK(radial_parts(8) == 1);
  CHECK(radial_parts(16) == 2);
  CHECK(radial_parts(512) == 16);
}

}  // namespace stiles::threads_test
