#include <random>

#include "core/decomposition.hpp"
#include "elliptic/petsc_status.hpp"
#include "elliptic/petsc_vector.hpp"
#include "tests/catch.hpp"
#include "tests/random.hpp"

using namespace stiles;

// Vectors share their values and are overwritten in place, so any order of operations could trip.
TEST_CASE("the pressure's vectors do as PETSc's own, in random operations", "[mpi]") {
  const Decomposition parts({4, 6, GENERATE(8, 38)});
  VectorSpace space(parts.block, 0);
  constexpr int count = 5;
  std::array<Vec, count> ours{};
  std::array<Vec, count> theirs{};
  for (int n = 0; n < count; ++n) {
    const auto values = space.unused();
    values->field.fill(0, [n](int k, int j, int i) { return testing::scatter(n, k, j, i); });
    ours[n] = make_petsc_vector(space, parts.ranks);
    theirs[n] = make_plain_vector(space, parts.ranks);
    for (Vec vector : {ours[n], theirs[n]}) write_vector(vector, {values, 1 - 0.1 * n});
  }

  std::mt19937 random(parts.grid.longitude);
  std::array order{0, 1, 2, 3, 4};
  for (int step = 0; step < 60; ++step) {
    std::shuffle(order.begin(), order.end(), random);
    const std::array a{0.7, -0.6, step % 5 == 0 ? 0 : 0.4, 0.3};
    const auto operate = [&, choice = random() % 7](const std::array<Vec, count>& all) {
      std::array<Vec, count> v{};
      std::transform(order.begin(), order.end(), v.begin(), [&](int n) { return all[n]; });
      switch (choice) {
        case 0:
          return VecCopy(v[1], v[0]);
        case 1:
          return VecScale(v[0], -1.5);
        case 2:
          return VecSet(v[0], a[2]);
        case 3:
          return VecAXPY(v[0], a[0], v[1]);
        case 4:
          return VecWAXPY(v[0], a[1], v[1], v[2]);
        default:
          return VecMAXPY(v[0], count - 1, a.data(), &v[1]);
      }
    };
    const auto measure = [&](const std::array<Vec, count>& all) {
      check_petsc(operate(all));
      std::array<double, count + 1> results{};
      check_petsc(VecMDot(all[order[0]], count, all.data(), results.data()));
      check_petsc(VecNorm(all[order[0]], NORM_2, &results[count]));
      results[count] *= results[count];
      return results;
    };
    const auto found = measure(ours);
    const auto expected = measure(theirs);
    // Values near 1, with the round-off of single precision over some tens of operations.
    for (int n = 0; n <= count; ++n) {
      REQUIRE_THAT(found[n],
                   WithinAbs(expected[n], 1e-5 * (parts.grid.points() + expected[count])));
    }
  }
  for (auto* all : {&ours, &theirs}) {
    for (Vec& vector : *all) check_petsc(VecDestroy(&vector));
  }
}
