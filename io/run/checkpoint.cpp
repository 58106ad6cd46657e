#include "io/run/checkpoint.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include "core/error.hpp"
#include "io/netcdf/checksum.hpp"

namespace stiles {
namespace {

constexpr std::ptrdiff_t checkpoints_kept = 2;

std::string state_name(const std::string& name) { return "state_" + name; }

hdf5::Shape stored_shape(GridSize size) {
  return slab_of({{0, size.radius}, {0, size.latitude}, size.longitude}).count;
}

[[noreturn]] void refuse_non_finite(const std::string& name) {
  throw RunError(
      fmt::format("{} is not finite, so the last checkpoint stays as it is; try a shorter "
                  "time.step or a smaller time.courant",
                  name));
}

void add_state(NetcdfWriter& file, const State& state, const Communicator& ranks) {
  for (const StateScalar& scalar : state.scalars) {
    if (!std::isfinite(*scalar.value)) refuse_non_finite(scalar.name);
    file.describe({{state_name(scalar.name), *scalar.value}});
  }
  std::set<std::string> known_dimensions;
  std::vector<double> values;
  for (const StateArray& array : state.arrays) {
    values.resize(array.block.points());
    array.get(values);
    ranks.together([&] {
      const auto is_finite = [](double value) { return std::isfinite(value); };
      if (!std::ranges::all_of(values, is_finite)) refuse_non_finite(array.name);
    });
    // A solver's arrays need not lie on the mesh, and are no records to join or average.
    const hdf5::Shape shape = stored_shape(array.shape);
    std::vector<std::string> dimensions;
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      dimensions.push_back(fmt::format("axis{}_of_{}", axis, shape[axis]));
      if (known_dimensions.insert(dimensions.back()).second) {
        file.add_dimension(dimensions.back(), shape[axis]);
      }
    }
    file.add_distributed(state_name(array.name), dimensions, slab_of(array.block), values, {});
  }
}

double required_number(const NetcdfReader& file, const std::string& name) {
  const std::optional<double> value = file.number(name);
  if (!value) file.refuse(fmt::format("it lacks {}, so it is not a checkpoint of this run", name));
  return *value;
}

/// Equal keys give equal radii, unless the map or the stable layers' edges have come out otherwise.
void require_same_radii(const NetcdfReader& file, const std::vector<double>& radii) {
  const auto is_close = [&](double a, double b) { return std::abs(a - b) <= 1e-9 * radii.back(); };
  if (std::ranges::equal(file.read("radius"), radii, is_close)) return;
  file.refuse("its radii differ from this run's; start a new run with --from");
}

/// What is wrong with the file, or nothing.
std::string find_damage(const std::filesystem::path& path, const Communicator& ranks) {
  // A file that we may not read, or cannot understand, is not for us to discard.
  ranks.together([&] { const File readable(path, O_RDONLY); });
  try {
    double format = 0;
    ranks.together([&] { format = NetcdfReader(path).number("format_version").value_or(0); });
    if (format <= format_version) verify_checksums(path, ranks);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace

void write_checkpoint(const StepFiles& files, const Config& config, const Progress& progress,
                      Solver& solver, const std::vector<StateScalar>& outputs,
                      const Communicator& ranks) {
  NetcdfWriter file(files.path(progress.clock.step), ranks);
  add_snapshot(file, config, progress.clock, solver);
  for (const StateScalar& one : outputs) file.describe({{one.name, *one.value}});
  file.describe({{"stepping_seconds", ranks.max(progress.stepping_seconds)},
                 {"started_from", progress.started_from}});
  add_state(file, solver.state(), ranks);
  file.publish(ReadBack::always);
  ranks.on_root([&] {
    const std::vector<std::int64_t> steps = files.steps();
    for (std::ptrdiff_t n = 0; n < std::ssize(steps) - checkpoints_kept; ++n) {
      remove_file(files.path(steps[n]));
    }
  });
}

std::optional<std::filesystem::path> newest_sound_file(
    const StepFiles& files, const Communicator& ranks,
    const std::function<void(const std::string&)>& on_damage) {
  std::vector<std::int64_t> steps;
  ranks.on_root([&] { steps = files.steps(); });
  while (true) {
    std::string path = steps.empty() ? "" : files.path(steps.back());
    ranks.broadcast(path);
    if (path.empty()) return {};
    const std::string damage = find_damage(path, ranks);
    if (damage.empty()) return path;
    on_damage(damage);
    if (!steps.empty()) steps.pop_back();
  }
}

Checkpoint read_checkpoint(const std::filesystem::path& path, const Communicator& ranks) {
  Checkpoint checkpoint;
  ranks.together([&] {
    const Snapshot snapshot(path);
    const NetcdfReader& file = snapshot.file();
    checkpoint = {path,
                  snapshot.config(),
                  {snapshot.clock(), required_number(file, "stepping_seconds"),
                   file.text("started_from").value_or("")}};
  });
  return checkpoint;
}

void restore_outputs(const Checkpoint& checkpoint, const std::vector<StateScalar>& outputs,
                     const Communicator& ranks) {
  ranks.together([&] {
    const NetcdfReader file(checkpoint.path);
    for (const StateScalar& one : outputs) *one.value = file.number(one.name).value_or(*one.value);
  });
}

void restore_state(const Checkpoint& checkpoint, Solver& solver, const Communicator& ranks) {
  const State state = solver.state();
  std::vector<double> values;
  for (const StateArray& array : state.arrays) {
    values.resize(array.block.points());
    bool is_there = false;
    ranks.together([&] {
      const NetcdfReader file(checkpoint.path);
      const std::string name = state_name(array.name);
      is_there = file.has(name);
      if (!is_there && array.optional) return;
      if (!is_there || file.shape(name) != stored_shape(array.shape)) {
        file.refuse(
            fmt::format("its {} does not suit this solver; start a new run with --from", name));
      }
      file.read(name, slab_of(array.block), values);
    });
    if (is_there) array.set(values);
  }
  ranks.together([&] {
    const NetcdfReader file(checkpoint.path);
    require_same_radii(file, solver.mesh().radius);
    for (const StateScalar& scalar : state.scalars) {
      if (scalar.optional && !file.number(state_name(scalar.name))) continue;
      *scalar.value = required_number(file, state_name(scalar.name));
    }
  });
}

}  // namespace stiles
