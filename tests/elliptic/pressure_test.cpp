#include "elliptic/pressure_solver.hpp"
#include "tests/catch.hpp"
#include "tests/random.hpp"

using namespace stiles;

namespace {

/// The iterations that bring the divergence of a random flow down by `reduction`.
int iterations_to_reduce(GridSize grid, double rotation, double reduction) {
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
  PressureSolver<double> solver(shell, parts);
  const auto divergence = [&] {
    halo(velocity);
    double most = 0;
    for_each_row(parts.block, [&](int k, int j) {
      most = std::max(most, solver.load_divergence(velocity, k, j, 1));
    });
    return parts.ranks.max(most);
  };

  const double before = divergence();
  const Krylov::Outcome outcome = solver.solve(forces, reduction, 30);
  CHECK(outcome.failure.empty());
  for_each_row(parts.block, [&](int k, int j) {
    const Gradient<double> gradient(shell, solver.potential(), k, j, 1);
    const Response<double> response(shell, forces, k, j);
    const VectorRow<double> row(velocity, k, j);
    for_each_pack<double>(grid.longitude,
                          [&](int i) { row.set(i, row[i] - response(gradient[i])); });
    row.u.wrap(grid.longitude);
  });
  // GMRES bounds the 2-norm; the maximum may lag by a small factor.
  CHECK(divergence() < 10 * reduction * before);
  return outcome.iterations;
}

}  // namespace

TEST_CASE("without rotation the preconditioner is the inverse, to single precision", "[mpi]") {
  const GridSize grid{GENERATE(6, 9), GENERATE(7, 12), GENERATE(8, 10, 12, 38)};
  CHECK(iterations_to_reduce(grid, 0, 1e-4) == 1);
}

TEST_CASE("with rotation GMRES reaches round-off in a few iterations", "[mpi]") {
  // Each iteration gains a factor of ΩΔt = 0.1 at the least.
  CHECK(iterations_to_reduce({9, 12, GENERATE(22, 24)}, 0.1, 1e-12) <= 12);
}
