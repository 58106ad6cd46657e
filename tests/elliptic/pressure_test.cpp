#include "elliptic/pressure_solver.hpp"
#include "iles/divergence_meter.hpp"
#include "tests/catch.hpp"
#include "tests/random.hpp"

using namespace stiles;

namespace {

/// The iterations that bring the divergence of a random flow down by `reduction`, `rounds` times.
int iterations_to_reduce(GridSize grid, double rotation, double reduction, int rounds = 1) {
  const Decomposition parts(grid);
  std::vector<double> density;
  ImplicitForces forces{rotation, {}};
  for (int k = 0; k < grid.radius; ++k) {
    density.push_back(std::exp(-0.2 * k));
    forces.radial_gain.push_back(k == 0 || k == grid.radius - 1 ? 0 : 1);
  }
  const Shell shell(uniform_mesh(grid, 0.7, 1), density);
  Field<double> velocity(parts.block, 1, 3);
  for (const Component c : {east, north, up}) {
    velocity.fill(c, [&](int k, int j, int i) {
      return c == up && shell.is_wall(k) ? 0 : testing::scatter(c, k, j, i);
    });
  }
  HaloExchange<double> halo(parts, {}, {Kind::horizontal, Kind::horizontal, Kind::radial}, 1);
  PressureSolver solver(shell, parts, 2);
  const auto divergence = [&](double factor) {
    halo(velocity);
    DivergenceMeter<double> meter(shell, velocity, factor);
    for_each_row(parts.block,
                 [&](int k, int j) { meter.measure_into(solver.right_hand_side(), k, j); });
    return parts.ranks.max(meter.largest());
  };

  const double before = divergence(1);
  int iterations = 0;
  for (int round = 0; round < rounds; ++round) {
    const double unit = divergence(1);
    divergence(1 / unit);
    const Krylov::Outcome outcome = solver.solve(forces, reduction, 30);
    CHECK(outcome.failure.empty());
    iterations += outcome.iterations;
    const Krylov::Solution x = solver.potential();
    for_each_row(parts.block, [&](int k, int j) {
      const Gradient<double, float> gradient(shell, x.field, k, j, unit * x.factor);
      const Response<double> response(shell, forces, k, j);
      const VectorRow<double> row(velocity, k, j);
      for_each_pack<double>(grid.longitude,
                            [&](int i) { row.set(i, row[i] - response(gradient[i])); });
      row.u.wrap(grid.longitude);
    });
  }
  // GMRES bounds the 2-norm; the maximum may lag by a small factor.
  CHECK(divergence(1) < 10 * std::pow(reduction, rounds) * before);
  return iterations;
}

}  // namespace

TEST_CASE("without rotation the preconditioner is the inverse, to single precision", "[mpi]") {
  const GridSize grid{GENERATE(6, 9), GENERATE(7, 12), GENERATE(8, 10, 12, 38)};
  CHECK(iterations_to_reduce(grid, 0, 1e-4) == 1);
}

TEST_CASE("with rotation repeated solves reach double precision in a few iterations", "[mpi]") {
  // Each iteration gains a factor of ΩΔt = 0.1 at the least.
  CHECK(iterations_to_reduce({9, 12, GENERATE(22, 24)}, 0.1, 1e-4, 3) <= 12);
}
