#include "app/run/solvers.hpp"

#include <stdexcept>

#include "app/cluster/cores.hpp"
#include "app/cluster/machine.hpp"
#include "core/error.hpp"
#include "core/simd.hpp"
#include "core/threads.hpp"
#include "iles/mpdata_solver.hpp"
#include "twin/spectral_solver.hpp"

namespace stiles {
namespace {

double solver_bytes(const Config& config, int ranks) {
  const int threads = std::max(config.threads, thread_count());
  switch (config.solver) {
    case SolverKind::mpdata:
      return iles::mpdata_solver_bytes(config.mpdata_setup(), ranks, threads);
    case SolverKind::spectral:
      return twin::spectral_solver_bytes(config.spectral_setup(), ranks, threads);
  }
  throw std::logic_error("unknown solver");
}

}  // namespace

std::unique_ptr<Solver> make_solver(const Config& config, const Communicator& ranks) {
  if (ranks.max(lanes<double>) != -ranks.max(-lanes<double>)) {
    throw InputError(
        "the ranks run builds for different instruction sets, whose messages do not match; run one "
        "build on all nodes. For the package, set the variable STILES_ARCH to the oldest node's "
        "set, such as x86-64-v3");
  }
  set_thread_count(choose_threads(config.threads, config.grid.points() / config.symmetry, ranks));
  require_memory(run_memory_bytes(config, ranks.size()), ranks);
  switch (config.solver) {
    case SolverKind::mpdata:
      return iles::make_mpdata_solver(config.mpdata_setup(), ranks);
    case SolverKind::spectral:
      return twin::make_spectral_solver(config.spectral_setup(), ranks);
  }
  throw std::logic_error("unknown solver");
}

double run_memory_bytes(const Config& config, int ranks) {
  constexpr double libraries_per_rank = 50e6;
  const double fields = config.output.means_every == never ? 1 : config.variables().size();
  const double output_buffer = fields * config.grid.points() * sizeof(double);
  return solver_bytes(config, ranks) + output_buffer + ranks * libraries_per_rank;
}

}  // namespace stiles
