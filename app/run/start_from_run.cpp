// --from: the last state of another run, carried to this one's grid.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <numeric>

#include "app/run/initial_state.hpp"
#include "core/error.hpp"
#include "core/mesh_extent.hpp"
#include "io/config/quantity.hpp"
#include "io/initial/hole.hpp"
#include "io/initial/initial_file.hpp"
#include "io/initial/regrid.hpp"
#include "io/netcdf/checksum.hpp"
#include "io/run/checkpoint.hpp"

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

std::unique_ptr<Snapshot> open_source(const std::filesystem::path& source,
                                      const Communicator& ranks, RunLog& log) {
  std::error_code error;
  const bool is_file = ranks.max(std::filesystem::is_regular_file(source, error) ? 1 : 0) > 0;
  const std::filesystem::path path = is_file ? source : last_state_of(source, ranks, log);
  std::unique_ptr<Snapshot> snapshot;
  try {
    ranks.together([&] { snapshot = std::make_unique<Snapshot>(path); });
    if (is_file) verify_checksums(path, ranks);
  } catch (const InputError& fault) {
    throw InputError(fmt::format(
        "{}\n--from takes a run, or one of its files as stiles wrote it. To start from a file that "
        "you made or edited, set initial.kind: file and initial.path.",
        fault.what()));
  }
  return snapshot;
}

std::vector<double> sphere_of(const Snapshot& snapshot, Variable variable, int k) {
  const GridSize size = snapshot.mesh().size();
  const Block block{{k, k + 1}, {0, size.latitude}, size.longitude};
  std::vector<double> values(block.points());
  snapshot.read(variable, block, values);
  return values;
}

/// `read` gives a variable over the block. It calls `add(k, j, circles)` with those of `parts`.
template <class Read, class Add>
void for_each_circle(const Variables& parts, const Block& block, const Read& read, const Add& add) {
  const std::array values{read(parts[0]), read(parts[1]), read(parts[2])};
  for_each_row(block, [&](int k, int j) {
    const auto row = [&](std::span<const double> all) {
      return all.subspan(block.row_offset(k, j), block.longitudes);
    };
    add(k, j, std::array{row(values[0]), row(values[1]), row(values[2])});
  });
}

template <class Read>
void add_flow(DiagnosticSums& sums, const Block& block, const Read& read) {
  const std::vector<double> no_entropy(block.longitudes);
  for_each_circle(flow_variables(), block, read, [&](int k, int j, const auto& u) {
    sums.add(k, j, {u[0], u[1], u[2], no_entropy});
  });
}

struct Energies {
  double convective = 0;
  double magnetic = 0;
};

/// Collective: the ranks share the spheres.
Energies energies_of(const Snapshot& snapshot, const Background& background,
                     const Communicator& ranks) {
  const GridSize size = snapshot.mesh().size();
  const Range own = share(size.radius, ranks.size(), ranks.rank());
  const Equations equations{background};
  DiagnosticSums sums(snapshot.mesh(), {own, {0, size.latitude}, size.longitude}, equations);
  ranks.together([&] {
    const bool has_field = snapshot.file().has(std::string(Variable::b_r.name));
    for (int k = own.begin; k < own.end; ++k) {
      const Block sphere{{k, k + 1}, {0, size.latitude}, size.longitude};
      const auto read = [&](Variable variable) { return sphere_of(snapshot, variable, k); };
      add_flow(sums, sphere, read);
      if (!has_field) continue;
      for_each_circle(magnetic_variables(), sphere, read,
                      [&](int, int j, const auto& b) { sums.add_field(k, j, {b[0], b[1], b[2]}); });
    }
  });
  return {sums.total(ranks).convective_kinetic_energy, sums.magnetic_total(ranks).energy};
}

double convective_energy_of(Solver& solver, const Background& background,
                            const Communicator& ranks) {
  const Equations equations{background};
  DiagnosticSums sums(solver.mesh(), solver.block(), equations);
  add_flow(sums, solver.block(), [&](Variable variable) {
    std::vector<double> values(solver.block().points());
    solver.read(variable, values);
    return values;
  });
  return sums.total(ranks).convective_kinetic_energy;
}

std::string fate_of_field(double before, double after) {
  if (before == 0) {
    return fmt::format("Magnetic energy: none before, {:.4g} erg in the seed field", after);
  }
  std::string both =
      fmt::format("Magnetic energy: {:.4g} erg before, {:.4g} erg after", before, after);
  const double change = after / before - 1;
  if (std::abs(change) < 5e-4) return both;
  return fmt::format("{}; {:.1f}% is {} in fitting the field to this run's grid, shell and walls",
                     both, 100 * std::abs(change), change < 0 ? "lost" : "gained");
}

bool is_same_length(double a, double b) { return std::abs(a - b) <= 1e-9 * b; }

/// Shells of one shape map wall to wall. Others go by radius, or convection would be stretched
/// into a stable layer; in stars of another size, by its fraction of the top's.
SourceGrid place_in_shell(const Mesh& from, const Mesh& to, RunLog& log) {
  const double stretch = to.radius.back() / from.radius.back();
  const bool same_shape = is_same_length(inner_radius(from) * stretch, inner_radius(to));
  const bool same_star = !same_shape && std::abs(stretch - 1) < 0.1;
  SourceGrid grid{from.radius, from.latitude, from.longitudes, 0, true};
  for (double& r : grid.radius) r *= same_star ? 1 : stretch;
  if (same_shape) return grid;
  const double low = std::max(has_centre(from) ? 0 : grid.radius.front(), inner_radius(to));
  const double high = std::min(grid.radius.back(), to.radius.back());
  if (low >= high) throw InputError("--from: the two shells have no radius in common");
  log.line(fmt::format(
      "The shells differ in depth, so the fields go by {}: they fill {:.4g} to {:.4g} of "
      "star.radius, {}and any other part starts at rest",
      same_star ? "radius" : "the fraction of star.radius", low / to.radius.back(),
      high / to.radius.back(), has_centre(to) ? "fade from there to the centre, " : ""));
  return grid;
}

/// Where a luminosity drives the flow, the ambient entropy is only a first guess at the mean, and
/// what counts is its sum with the entropy. This keeps that sum where both runs convect, for each
/// radius of the new mesh. A stable layer gets the stratification that the new run asks for.
/// `stretch` takes the source's radii to the new ones.
std::vector<double> entropy_shift(const Background& from, const Background& to, const Mesh& mesh,
                                  double stretch) {
  const double base = std::max(stretch * from.convection_zone().base, to.convection_zone().base);
  const double top = std::min(stretch * from.convection_zone().top, to.convection_zone().top);
  std::vector<double> shift(mesh.radius.size());
  if (!(from.is_driven() || to.is_driven()) || base >= top) return shift;
  for (std::size_t k = 0; k < shift.size(); ++k) {
    const double r = std::clamp(mesh.radius[k], base, top);
    shift[k] = from.ambient_entropy(r / stretch) - to.ambient_entropy(r);
  }
  return shift;
}

void log_scalars(const Config& from, const Config& to, RunLog& log) {
  const auto lacks = [](const Config& config, const Tracer& tracer) {
    return std::ranges::count(config.tracers, tracer.name, &Tracer::name) == 0;
  };
  for (const Tracer& tracer : from.tracers) {
    if (!lacks(to, tracer)) continue;
    log.line(fmt::format("Warning: the scalar {0} is left out, since there is no scalars.{0}",
                         tracer.name));
  }
  for (const Tracer& tracer : to.tracers) {
    if (lacks(from, tracer)) log.line(fmt::format("The scalar {} is new, and zero", tracer.name));
  }
}

/// Whether the new mesh has the source's shell, and more nodes.
bool is_refinement(const Mesh& from, const Mesh& to) {
  const GridSize coarse = from.size();
  const GridSize fine = to.size();
  return fine != coarse && fine.radius >= coarse.radius && fine.latitude >= coarse.latitude &&
         fine.longitude >= coarse.longitude &&
         is_same_length(inner_radius(from), inner_radius(to)) &&
         is_same_length(from.radius.back(), to.radius.back());
}

/// Multiplies what departs from each circle's mean.
void amplify_eddies(std::span<double> values, std::size_t longitudes, double gain) {
  for (std::size_t start = 0; start < values.size(); start += longitudes) {
    const std::span<double> circle = values.subspan(start, longitudes);
    const double mean = std::reduce(circle.begin(), circle.end()) / static_cast<double>(longitudes);
    for (double& value : circle) value = mean + gain * (value - mean);
  }
}

}  // namespace

void start_from_run(Solver& solver, const Config& config, const std::filesystem::path& source,
                    const Communicator& ranks, RunLog& log) {
  const std::unique_ptr<Snapshot> snapshot = open_source(source, ranks, log);
  const NetcdfReader& file = snapshot->file();
  const Mesh& mesh = snapshot->mesh();
  log.line(fmt::format("Starting from {}: at {}, on {} x {} x {} points", file.path().string(),
                       readable_time(snapshot->clock().time), mesh.size().radius,
                       mesh.size().latitude, mesh.longitudes));
  const std::string warning = unused_field_warning(file.variables(), solver.variables());
  if (!warning.empty()) log.line(warning);

  Config earlier;
  ranks.together([&] { earlier = snapshot->config(); });
  const Background& star = earlier.background;
  log_scalars(earlier, config, log);

  const SourceGrid placed = place_in_shell(mesh, solver.mesh(), log);
  const Block block = solver.block();
  const double hole = has_centre(solver.mesh()) && !has_centre(mesh) ? placed.radius.front() : 0;
  const Regrid regrid(placed, around_hole(solver.mesh(), hole), block);
  const std::vector<double> shift = entropy_shift(star, config.background, solver.mesh(),
                                                  placed.radius.back() / mesh.radius.back());
  const auto start_with = [&](double gain) {
    solver.start([&](Variable variable, std::span<double> values) {
      if (!file.has(std::string(variable.name)))
        return std::fill(values.begin(), values.end(), 0.0);
      ranks.together([&] {
        regrid(variable, [&](int k) { return sphere_of(*snapshot, variable, k); }, values);
      });
      fade_in_hole(variable, solver.mesh(), block, hole, values);
      for_each_row(block, [&](int k, int j) {
        if (variable != Variable::entropy || shift[k] == 0) return;
        for (double& value : values.subspan(block.row_offset(k, j), block.longitudes)) {
          value += shift[k];
        }
      });
      if (gain != 1 && variable.units == Variable::u_r.units) {
        amplify_eddies(values, solver.mesh().longitudes, gain);
      }
    });
    return solver.diagnose();
  };
  const Energies before = energies_of(*snapshot, star, ranks);
  const Diagnostics after = start_with(1);
  log.line(fmt::format("Convective kinetic energy: {:.4g} erg before, {:.4g} erg after",
                       before.convective, after.convective_kinetic_energy));
  if (after.magnetic) log.line(fate_of_field(before.magnetic, after.magnetic->energy));
  if (!is_refinement(mesh, solver.mesh())) return;

  // Part of the coarse grid's smallest eddies has a divergence on the fine one, and is removed with
  // it. The source's density keeps a change of the star out of the comparison. If little is left,
  // the flow was noise, and is not worth restoring.
  const double kept = convective_energy_of(solver, star, ranks) / before.convective;
  if (kept > 0.25 && kept < 0.99) {
    const double gain = 1 / std::sqrt(kept);
    log.line(
        fmt::format("The flow with m > 0 is multiplied by {:.4f}, which restores it to {:.4g} erg",
                    gain, start_with(gain).convective_kinetic_energy));
  }
}

}  // namespace stiles
