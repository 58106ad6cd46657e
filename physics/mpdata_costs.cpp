// Estimates of what the MPDATA solver stores and moves, from counts of its arrays and passes.
#include "core/decomposition.hpp"
#include "mpdata/sweep.hpp"
#include "physics/mpdata_solver.hpp"

namespace stiles {
namespace {

double value_bytes(const MpdataSetup& setup) {
  return setup.numerics.precision == Precision::single_precision ? sizeof(float) : sizeof(double);
}

}  // namespace

double mpdata_solver_bytes(const MpdataSetup& setup, int ranks) {
  Block block = choose_layout(setup.grid, ranks).block(setup.grid, ranks - 1);
  const auto points = static_cast<double>(block.points());
  block.longitudes += 2 * lanes<float>;
  const auto with_ghosts = static_cast<double>(block.widened(mpdata::halo_width).points());
  const double fields = 19 + (setup.numerics.advection.passes == 3 ? 16 : 0) +
                        (setup.numerics.record_tendencies ? 4 : 0);
  const double krylov_vectors = 16;
  const double preconditioner_arrays = 4;
  return ranks *
         (fields * value_bytes(setup) * with_ghosts +
          (sizeof(double) * krylov_vectors + sizeof(float) * preconditioner_arrays) * points);
}

double mpdata_step_traffic(const MpdataSetup& setup, double pressure_iterations) {
  // Reads and writes of fields: explicit half, advection, implicit half, pressure and correction.
  const double fields = 16 + 11 + 11 + 5 + 9 + 2 * pressure_iterations;
  const double krylov_vectors = 16 + 12 * pressure_iterations;
  const double preconditioner_arrays = 8 * pressure_iterations;
  return setup.grid.points() * (fields * value_bytes(setup) + sizeof(double) * krylov_vectors +
                                sizeof(float) * preconditioner_arrays);
}

}  // namespace stiles
