#include "core/radial_map.hpp"
#include "elliptic/pressure_solver.hpp"
#include "iles/divergence_meter.hpp"
#include "tests/catch.hpp"
#include "tests/random.hpp"
#include "tests/threads.hpp"

using namespace stiles;

namespace {

Shell stratified_shell(GridSize grid, double stretch = 0, int symmetry = 1) {
  std::vector<double> density(grid.radius);
  for (int k = 0; k < grid.radius; ++k) density[k] = std::exp(-0.2 * k);
  grid.longitude *= symmetry;
  const RadialMap map(stretch, {0, 0.6});
  return {mesh_on_radii(grid, map.radii(grid.radius, 0.7, 1)), density, symmetry};
}

ImplicitForces coriolis_force(GridSize grid, double rotation) {
  std::vector<double> gain(grid.radius, 1);
  gain.front() = gain.back() = 0;
  return {rotation, gain};
}

struct Shape {
  double stretch = 0;
  PerWall<bool> no_slip = false;
  int symmetry = 1;
};

/// The iterations that bring the divergence of a random flow down by `reduction`, `rounds` times.
int iterations_to_reduce(GridSize grid, double rotation, double reduction, int rounds = 1,
                         Shape shape = {}) {
  const Decomposition parts(grid, Communicator(), shape.symmetry);
  const Shell shell = stratified_shell(grid, shape.stretch, shape.symmetry);
  ImplicitForces forces = coriolis_force(grid, rotation);
  forces.no_slip = shape.no_slip;
  Field<double> velocity(parts.block, 1, 3);
  for (const Component c : {east, north, up}) {
    velocity.fill(c, [&](int k, int j, int i) {
      const bool held = c == up ? shell.is_wall(k) : forces.no_slip.is_at(k, grid.radius, true);
      return held ? 0 : testing::scatter(c, k, j, i);
    });
  }
  HaloExchange<double> halo(parts, {}, {Kind::horizontal, Kind::horizontal, Kind::radial}, 1);
  PressureSolver solver(shell, parts, 2);
  const auto divergence = [&](double factor) {
    halo(velocity);
    iles::DivergenceMeter<double> meter(shell, velocity, factor);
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

/// The share of a wave of divergence in one row, with wavenumber m, that one iteration leaves there
/// and in the planes beside it.
double left_by_one_iteration(GridSize grid, double rotation, int plane, int row, int m) {
  const Decomposition parts(grid);
  const Shell shell = stratified_shell(grid);
  const ImplicitForces forces = coriolis_force(grid, rotation);
  PressureSolver solver(shell, parts, 2);
  const auto source = [&](int k, int j, int i) {
    const double longitude = 2 * std::numbers::pi * i / grid.longitude;
    return k == plane && j == row ? std::cos(m * longitude + 1) : 0;
  };
  solver.right_hand_side().fill(0, source);
  solver.solve(forces, PressureSolver::attainable, 1);

  const Krylov::Solution x = solver.potential();
  Field<double> velocity(parts.block, 1, 3);
  for_each_row(parts.block, [&](int k, int j) {
    const Gradient<double, float> gradient(shell, x.field, k, j, x.factor);
    const Response<double> response(shell, forces, k, j);
    const VectorRow<double> out(velocity, k, j);
    for_each_pack<double>(grid.longitude, [&](int i) { out.set(i, response(gradient[i])); });
    out.u.wrap(grid.longitude);
  });
  HaloExchange<double>(parts, {}, {Kind::horizontal, Kind::horizontal, Kind::radial}, 1)(velocity);
  Field<float> removed(parts.block, 0);
  iles::DivergenceMeter<double> meter(shell, velocity, 1);
  double squares = 0;
  for_each_row(parts.block, [&](int k, int j) {
    meter.measure_into(removed, k, j);
    for (int i = 0; i < grid.longitude && j == row && std::abs(k - plane) <= 1; ++i) {
      squares += std::pow(removed.row(k, j).data[i] - source(k, j, i), 2);
    }
  });
  return std::sqrt(parts.ranks.sum(squares) / (grid.longitude / 2.0));
}

}  // namespace

TEST_CASE("without rotation the preconditioner is the inverse, to single precision", "[mpi]") {
  const GridSize grid{GENERATE(6, 9), GENERATE(7, 12), GENERATE(8, 10, 12, 38)};
  CHECK(iterations_to_reduce(grid, 0, 1e-4) == 1);
}

TEST_CASE("it is so on stretched radii, beside any walls, and in a sector", "[mpi]") {
  const GridSize grid{GENERATE(16, 65), 7, 10};
  const Shape shape{0.8, {GENERATE(false, true), GENERATE(false, true)}, GENERATE(1, 2, 3)};
  CAPTURE(grid.radius, shape.no_slip.inner, shape.no_slip.outer, shape.symmetry);
  CHECK(iterations_to_reduce(grid, 0, 1e-3, 1, shape) == 1);
}

TEST_CASE("with rotation the strongest stretch costs at most one more iteration") {
  const GridSize grid{GENERATE(17, 65), 24, 48};
  const bool no_slip = GENERATE(false, true);
  const auto iterations = [&](double stretch) {
    return iterations_to_reduce(grid, 0.15, 1e-3, 1, {stretch, {no_slip, false}});
  };
  CHECK(iterations(0.8) <= iterations(0) + 1);
}

TEST_CASE("with rotation repeated solves reach double precision in a few iterations",
          "[mpi][threads]") {
  const testing::WithThreads threads(GENERATE(1, 3));
  // Each iteration gains a factor of ΩΔt = 0.1 at the least.
  CHECK(iterations_to_reduce({9, 12, GENERATE(22, 24)}, 0.1, 1e-4, 3) <= 12);
}

TEST_CASE("the preconditioner knows the Coriolis force at walls and poles", "[mpi]") {
  constexpr GridSize grid{13, 64, 128};
  constexpr double rotation = 0.1;
  const auto [plane, row, m] = GENERATE(table<int, int, int>(
      {{0, 32, 24}, {1, 28, 32}, {11, 32, 40}, {12, 35, 28}, {6, 0, 2}, {5, 63, 4}, {6, 63, 62}}));
  CAPTURE(plane, row, m);
  // Without it, up to the whole rotation would be left at a wall, and a fifth of it at a pole.
  const bool polar = row == 0 || row == grid.latitude - 1;
  CHECK(left_by_one_iteration(grid, rotation, plane, row, m) < (polar ? 0.02 : 0.3) * rotation);
}
