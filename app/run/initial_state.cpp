#include "app/run/initial_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>

#include "io/initial/initial_file.hpp"
#include "physics/harmonic_start.hpp"
#include "physics/marti_start.hpp"
#include "physics/noise.hpp"

namespace stiles {
namespace {

void start_from_file(Solver& solver, const Config& config, const Communicator& ranks, RunLog& log) {
  std::unique_ptr<InitialFile> file;
  ranks.together([&] {
    file = std::make_unique<InitialFile>(config.initial.path, solver.mesh(), config.star,
                                         solver.variables());
  });
  log.line(fmt::format("Starting from {}", config.initial.path.string()));
  for (const std::string& line : file->remarks()) log.line(line);
  solver.start([&](Variable variable, std::span<double> values) {
    ranks.together([&] { file->read(variable, solver.block(), values); });
    if (!file->has(variable)) return log.line(fmt::format("  {}: not in the file", variable.name));
    std::array extremes{-never, -never};
    for (const double value : values) {
      extremes = {std::max(extremes[0], -value), std::max(extremes[1], value)};
    }
    ranks.max(extremes);
    log.line(fmt::format("  {}: {:.6g} to {:.6g} {} ({})", variable.name, 0.0 - extremes[0],
                         extremes[1], variable.units, file->conversion(variable)));
  });
}

}  // namespace

void start_from_config(Solver& solver, const Config& config, const Communicator& ranks,
                       RunLog& log) {
  const InitialConfig& initial = config.initial;
  if (initial.kind == InitialKind::file) return start_from_file(solver, config, ranks, log);
  // The spectral solver keeps that part of any noise which repeats.
  const int repeats = config.solver == SolverKind::mpdata ? config.symmetry : 1;
  const auto pattern = [&](double amplitude) {
    if (initial.kind == InitialKind::marti) {
      return marti_start(solver.mesh(), solver.block(), config.equations());
    }
    return initial.kind == InitialKind::noise
               ? entropy_noise(solver.mesh().size(), solver.block(), amplitude, initial.seed,
                               repeats)
               : entropy_harmonics(solver.mesh(), solver.block(), amplitude, initial.degrees,
                                   initial.orders);
  };
  solver.start([&](Variable variable, std::span<double> values) {
    const auto tracer = initial.tracer_amplitudes.find(std::string(variable.name));
    if (tracer == initial.tracer_amplitudes.end())
      return pattern(initial.amplitude)(variable, values);
    pattern(tracer->second)(Variable::entropy, values);
  });
}

}  // namespace stiles
