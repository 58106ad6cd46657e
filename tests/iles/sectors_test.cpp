// One sector of the MPDATA solver, against a whole shell that has its symmetry.
#include "core/error.hpp"
#include "tests/catch.hpp"
#include "tests/iles/flow.hpp"
#include "tests/random.hpp"

namespace stiles::iles::sectors_test {

using testing::Flow;

/// Noise in all variables that repeats every `width` longitudes. The flow is fast enough for polar
/// sub-steps, and the field about as energetic.
void start_repeating(const Flow& flow, int width) {
  flow.solver->start([&](Variable variable, std::span<double> values) {
    const Block block = flow.solver->block();
    const int seed = variable.name.front() + 3 * variable.name.back();
    for_each_row(block, [&](int k, int j) {
      for (int i = 0; i < block.longitudes; ++i) {
        values[block.row_offset(k, j) + i] =
            variable == Variable::pressure ? 0
                                           : 1e4 * (0.3 + testing::scatter(seed, k, j, i % width));
      }
    });
  });
}

TEST_CASE("a sector gives the flow and the field of a whole shell that repeats", "[mpi]") {
  // With 3 × 10 longitudes, half a turn flips the shortest wave.
  const auto [symmetry, width] = GENERATE(table<int, int>({{2, 10}, {3, 10}, {3, 8}, {4, 18}}));
  CAPTURE(symmetry, width);
  MpdataSetup setup;
  setup.equations.background = {
      {.aspect_ratio = 0.6},
      {.stable_layer = {0.75, 0.05, 1e-4}, .driving = {.luminosity = solar_luminosity}}};
  setup.equations.magnetism.enabled = true;
  setup.equations.tracers = {{.name = "helium", .buoyancy = -1e-9}};
  setup.grid = {9, 12, symmetry * width};
  setup.stepping.max_step = 1e6;
  setup.numerics.pressure_tolerance = 1e-13;
  setup.numerics.conserve_angular_momentum = setup.numerics.record_tendencies = true;
  if (width == 10) {
    setup.equations.diffusion = Diffusion{{1e14, {2, -1}}, {3e13}, {1e14, {0, 1}}};
    setup.stretch = {0.3, Crowding::interfaces};
  } else {
    // With the limiter, a third pass would amplify round-off.
    setup.numerics.advection = {
        .passes = symmetry == 3 ? 3 : 2, .limiter = symmetry != 3, .polar_substeps = true};
  }
  const Flow whole(setup);
  setup.symmetry = symmetry;
  const Flow sector(setup);
  start_repeating(whole, width), start_repeating(sector, width);
  for (int step = 0; step < 4; ++step) {
    CHECK_THAT(sector.solver->advance(never).dt, WithinRel(whole.solver->advance(never).dt, 1e-10));
  }

  // Both pressure solves stop at the tolerance, with errors of their own.
  for (const Variable& variable : whole.solver->variables()) {
    if (variable == Variable::pressure) continue;  // Nothing fixes its null space.
    CAPTURE(variable.name);
    CHECK(testing::relative_difference(sector, whole, variable) < 1e-10);
  }
  std::vector<double> found(whole.solver->block().points()), expected = found;
  sector.solver->extra_fields().front().read(found);
  whole.solver->extra_fields().front().read(expected);
  CHECK(testing::max_difference(found, expected) < 1e-9 * testing::max_norm(expected));

  const Diagnostics part = sector.solver->diagnose(), all = whole.solver->diagnose();
  CHECK_THAT(part.convective_kinetic_energy, WithinRel(all.convective_kinetic_energy, 1e-10));
  CHECK_THAT(part.rms_vorticity, WithinRel(all.rms_vorticity, 1e-10));
  CHECK_THAT(part.magnetic->energy, WithinRel(all.magnetic->energy, 1e-10));
  CHECK(part.magnetic->divergence < 1e-13);
  CHECK(testing::max_difference(part.angular_momentum, all.angular_momentum) <
        1e-10 * std::abs(all.angular_momentum[2]));

  CHECK_THROWS_AS(start_repeating(sector, setup.grid.longitude), InputError);
}

}  // namespace stiles::iles::sectors_test
