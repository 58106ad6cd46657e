#include "app/run/initial_state.hpp"

#include <fmt/core.h>

#include <memory>

#include "core/error.hpp"
#include "io/netcdf/checksum.hpp"
#include "io/run/checkpoint.hpp"
#include "io/run/initial_file.hpp"
#include "io/run/regrid.hpp"
#include "physics/harmonic_start.hpp"
#include "physics/noise.hpp"

namespace stiles {
namespace {

/// The later of the run's last sound checkpoint and snapshot.
std::filesystem::path last_state_of(const std::filesystem::path& run, const Communicator& ranks,
                                    RunLog& log) {
  ranks.on_root([&] { RunFolder::existing(run); });
  const RunFolder folder(run);
  std::filesystem::path last;
  for (const StepFiles& files : {folder.checkpoints(), folder.snapshots()}) {
    const auto newest = newest_sound_file(files, ranks, [&](const std::string& fault) {
      log.line("Warning: passing over a damaged file: " + fault);
    });
    if (newest && newest->filename() > last.filename()) last = *newest;
  }
  if (last.empty()) {
    throw InputError(
        fmt::format("{} has no sound checkpoint or snapshot to start from", run.string()));
  }
  return last;
}

}  // namespace

void start_from_config(Solver& solver, const Config& config, const Communicator& ranks,
                       RunLog& log) {
  const InitialConfig& initial = config.initial;
  if (initial.kind == InitialKind::noise) {
    solver.start(
        entropy_noise(solver.mesh().size(), solver.block(), initial.amplitude, initial.seed));
    return;
  }
  if (initial.kind == InitialKind::harmonics) {
    solver.start(entropy_harmonics(solver.mesh(), solver.block(), initial.amplitude,
                                   initial.degrees, initial.orders));
    return;
  }
  std::unique_ptr<InitialFile> file;
  ranks.together([&] {
    file = std::make_unique<InitialFile>(initial.path, solver.mesh(), solver.variables());
    for (const std::string& name : file->unused_fields()) {
      log.line(fmt::format("Warning: {}: '{}' is not a variable of stiles, and goes unused",
                           initial.path.string(), name));
    }
  });
  solver.start([&](Variable variable, std::span<double> values) {
    ranks.together([&] { file->read(variable, solver.block(), values); });
  });
}

void start_from_run(Solver& solver, const std::filesystem::path& source, const Communicator& ranks,
                    RunLog& log) {
  std::error_code error;
  const bool is_file = ranks.max(std::filesystem::is_regular_file(source, error) ? 1 : 0) > 0;
  const std::filesystem::path path = is_file ? source : last_state_of(source, ranks, log);
  std::unique_ptr<Snapshot> snapshot;
  ranks.together([&] { snapshot = std::make_unique<Snapshot>(path); });
  if (is_file) verify_checksums(path, ranks);
  const GridSize size = snapshot->mesh().size();
  log.line(fmt::format("Starting from {}: day {:.6g}, on {} x {} x {} points", path.string(),
                       snapshot->clock().time / seconds_per_day, size.radius, size.latitude,
                       size.longitude));
  solver.start([&](Variable variable, std::span<double> values) {
    if (!snapshot->file().has(std::string(variable.name))) {
      return std::fill(values.begin(), values.end(), 0.0);
    }
    const BlockReader read = [&](const Block& block, std::span<double> part) {
      snapshot->read(variable, block, part);
    };
    ranks.together(
        [&] { regrid(variable, snapshot->mesh(), read, solver.mesh(), solver.block(), values); });
  });
}

}  // namespace stiles
