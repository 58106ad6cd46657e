#include "app/run/solvers.hpp"

#include <stdexcept>

#include "app/cluster/machine.hpp"
#include "iles/mpdata_solver.hpp"
#include "twin/spectral_solver.hpp"

namespace stiles {
namespace {

double solver_bytes(const Config& config, int ranks) {
  switch (config.solver) {
    case SolverKind::mpdata:
      return mpdata_solver_bytes(config.mpdata_setup(), ranks);
    case SolverKind::spectral:
      return spectral_solver_bytes(config.spectral_setup(), ranks);
  }
  throw std::logic_error("unknown solver");
}

}  // namespace

std::unique_ptr<Solver> make_solver(const Config& config, const Communicator& ranks) {
  require_memory(run_memory_bytes(config, ranks.size()), ranks);
  switch (config.solver) {
    case SolverKind::mpdata:
      return make_mpdata_solver(config.mpdata_setup(), ranks);
    case SolverKind::spectral:
      return make_spectral_solver(config.spectral_setup(), ranks);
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
