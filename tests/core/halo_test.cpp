#include "core/halo.hpp"

#include <numbers>

#include "core/error.hpp"
#include "tests/catch.hpp"
#include "tests/norm.hpp"
#include "tests/threads.hpp"

using namespace stiles;

TEST_CASE("a layout's blocks tile the grid, or the largest count that fits is named") {
  const GridSize grid{9, 14, 8};
  for (const int ranks : {1, 2, 3, 4, 5, 6, 7, 12, 28}) {
    const Layout layout = choose_layout(grid, ranks);
    std::size_t points = 0;
    for (int rank = 0; rank < ranks; ++rank) {
      points += layout.block(grid, rank).points();
      for_each_row(layout.block(grid, rank),
                   [&](int k, int j) { REQUIRE(layout.owner(grid, k, j) == rank); });
    }
    CHECK(static_cast<double>(points) == grid.points());
  }
  CHECK_THROWS_AS(choose_layout(grid, 11), InputError);
  CHECK_THROWS_WITH(choose_layout(grid, 40), Catch::Matchers::EndsWith("fits is 28."));
}

// Each formula stays true beyond the poles and is even or odd in the walls, so it gives the ghosts.
TEST_CASE("ghosts continue scalars and vectors across poles and walls", "[mpi][threads]") {
  const testing::WithThreads threads(GENERATE(1, 3));
  using std::numbers::pi;
  const GridSize grid{7, 8, GENERATE(8, 10, 34)};
  const Decomposition parts(grid);
  const auto exact = [&](int c, int k, int j, int i) {
    const double latitude = (j + 0.5) * pi / grid.latitude - pi / 2;
    const double longitude = 2 * pi * i / grid.longitude;
    const double height = pi * k / (grid.radius - 1);
    const double x = std::cos(latitude) * std::cos(longitude);
    if (c == 0) return x * std::cos(height);
    if (c == 1) return -std::sin(latitude) * std::cos(longitude);  // The northward part of e_x.
    return x * std::sin(height);
  };
  Field<double> field(parts.block, 3, 3);
  for (int c = 0; c < 3; ++c) field.fill(c, [&](int k, int j, int i) { return exact(c, k, j, i); });
  HaloExchange<double>(parts, {}, {Kind::scalar, Kind::horizontal, Kind::radial}, 3)(field);
  testing::MaxNorm worst;
  for_each_row(parts.block.widened(3), [&](int k, int j) {
    for (int c = 0; c < 3; ++c) {
      for (int i = -1; i <= grid.longitude; ++i) {
        worst.add(field.row(k, j, c).data[i] - exact(c, k, j, i));
      }
    }
  });
  CHECK(worst.value() < 1e-14);
}

TEST_CASE("an open exchange sends rows as they are offered, while others pass", "[mpi][threads]") {
  const testing::WithThreads threads(GENERATE(1, 3));
  const GridSize grid{9, 12, 10};
  const Decomposition parts(grid);
  const auto value = [](int k, int j, int i) { return 1000 * k + 20 * j + i; };
  Field<double> field(parts.block, 3);
  Field<double> other = field;
  field.fill(0, value);
  other.fill(0, [&](int k, int j, int i) { return -value(k, j, i); });
  HaloExchange<double> early(parts, {}, {Kind::scalar}, 3, ghosts_near_grid(grid, 0), 4);
  early.open();
  for_each_row(parts.block, [&](int k, int j) { early.offer(field, k, j); });
  field.fill(0, [](int, int, int) { return 0; });  // Too late for the messages.
  HaloExchange<double>(parts, {}, {Kind::scalar}, 3)(other);
  early.close(field);
  for_each_row(parts.block.widened(3).within(Block::whole(grid)), [&](int k, int j) {
    for (int i = 0; i < grid.longitude; ++i) {
      REQUIRE(field.row(k, j).data[i] == (parts.block.contains(k, j) ? 0 : value(k, j, i)));
      REQUIRE(other.row(k, j).data[i] == -value(k, j, i));
    }
  });
}

TEST_CASE("a failure on one rank is thrown on all", "[mpi]") {
  const Communicator ranks;
  const auto last_fails = [&] {
    if (ranks.rank() == ranks.size() - 1) throw InputError("bad");
  };
  CHECK_THROWS_AS(ranks.together(last_fails), InputError);
  CHECK_THROWS_WITH(ranks.together(last_fails), "bad");
}
