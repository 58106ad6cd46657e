#include "app/initial_state.hpp"

#include <fmt/core.h>

#include <memory>

#include "io/initial_file.hpp"
#include "physics/noise.hpp"

namespace stiles {

void start_from_config(Solver& solver, const Config& config, const Communicator& ranks,
                       RunLog& log) {
  const InitialConfig& initial = config.initial;
  if (initial.kind == InitialKind::noise) {
    solver.start(
        entropy_noise(solver.mesh().size(), solver.block(), initial.amplitude, initial.seed));
    return;
  }
  std::unique_ptr<InitialFile> file;
  ranks.together([&] {
    file = std::make_unique<InitialFile>(initial.path, solver.mesh());
    for (const std::string& name : file->unused_fields()) {
      log.line(fmt::format("Warning: {}: '{}' is not a variable of stiles, and goes unused",
                           initial.path.string(), name));
    }
  });
  solver.start([&](Variable variable, std::span<double> values) {
    ranks.together([&] { file->read(variable, solver.block(), values); });
  });
}

}  // namespace stiles
