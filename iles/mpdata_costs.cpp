// Estimates of what the MPDATA solver stores and moves, from counts of its arrays and passes.
#include "core/decomposition.hpp"
#include "iles/mpdata_solver.hpp"
#include "iles/step_kernels.hpp"

namespace stiles::iles {
namespace {

double value_bytes(const MpdataSetup& setup) {
  return setup.numerics.precision == Precision::single_precision ? sizeof(float) : sizeof(double);
}

bool has_stencil_forces(const MpdataSetup& setup) {
  return setup.equations.magnetism.enabled || setup.has_flow_diffusion() ||
         setup.equations.background.has_stable_layer();
}

}  // namespace

double mpdata_solver_bytes(const MpdataSetup& setup, int ranks, int threads) {
  Block block = choose_layout(setup.grid, ranks).block(setup.sector(), ranks - 1);
  block.longitudes += lanes<float>;
  const auto points = [&](int halo) { return static_cast<double>(block.widened(halo).points()); };
  const double each_tracer =
      2 + (setup.numerics.advection.passes == 3 ? 4 : 0) + (setup.has_tracer_diffusion() ? 4 : 0);
  const double fields =
      14 + each_tracer * setup.equations.tracers.size() +
      (setup.numerics.advection.passes == 3 ? 16 : 0) + (setup.numerics.record_tendencies ? 4 : 0) +
      (setup.equations.magnetism.enabled ? 6 : 0) + (setup.equations.has_resistivity() ? 6 : 0) +
      (setup.has_flow_diffusion() ? 8 : 0) + (has_stencil_forces(setup) ? 4 : 0);
  const double in_messages = ranks > 1 ? 2 * (setup.equations.magnetism.enabled ? 14 : 4) *
                                             (points(mpdata::halo_width) - points(0))
                                       : 0;
  const double krylov_vectors = 11;  // in a whole cycle
  const double preconditioner_arrays = ranks > 1 ? 4 : 1;
  const double rings_and_page_ends = 15e6 * threads;
  return ranks * (rings_and_page_ends +
                  value_bytes(setup) * (fields * points(mpdata::halo_width) + in_messages) +
                  sizeof(float) * (krylov_vectors * points(pressure_halo_width) +
                                   preconditioner_arrays * points(0)));
}

double mpdata_step_traffic(const MpdataSetup& setup, double pressure_iterations) {
  // Reads and writes: of fields in the sweep, in the correction and for a magnetic field and for
  // diffusion; of single-precision vectors around a solve, and in each iteration's preconditioner,
  // operator and GMRES.
  const double fields =
      13 + 11 + (setup.has_tracer_diffusion() ? 22.0 : 9.0) * setup.equations.tracers.size() +
      (setup.equations.magnetism.enabled ? 18 : 0) + (setup.has_flow_diffusion() ? 52 : 0);
  const double vectors = 4 + (10 + 2 + 7) * pressure_iterations;
  return setup.sector().points() * (fields * value_bytes(setup) + sizeof(float) * vectors);
}

}  // namespace stiles::iles
