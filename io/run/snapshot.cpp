#include "io/run/snapshot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numbers>
#include <vector>

#include "core/mesh_extent.hpp"
#include "io/run/coefficients.hpp"
#include "io/version.hpp"

namespace stiles {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;

/// A coordinate with cells that meet halfway between nodes, and together span `low` to `high`.
void add_axis(NetcdfWriter& file, const std::string& name, const std::vector<double>& nodes,
              double low, double high, Attributes attributes) {
  attributes.push_back({"bounds", name + "_bounds"});
  file.add_coordinate(name, nodes, attributes);
  std::vector<double> bounds{low};
  for (std::size_t n = 1; n < nodes.size(); ++n) {
    bounds.insert(bounds.end(), 2, (nodes[n - 1] + nodes[n]) / 2);
  }
  bounds.push_back(high);
  file.add_variable(name + "_bounds", {name, "bounds"}, bounds, {});
}

void add_mesh(NetcdfWriter& file, const Mesh& mesh) {
  file.add_dimension("bounds", 2);
  add_axis(file, "radius", mesh.radius, inner_radius(mesh), mesh.radius.back(),
           {{"units", "cm"}, {"long_name", "radius"}, {"axis", "Z"}, {"positive", "up"}});
  std::vector<double> degrees = mesh.latitude;
  for (double& latitude : degrees) latitude /= radians_per_degree;
  add_axis(file, "latitude", degrees, -90, 90,
           {{"units", "degrees_north"}, {"standard_name", "latitude"}, {"axis", "Y"}});
  degrees.resize(mesh.longitudes);
  for (int i = 0; i < mesh.longitudes; ++i) degrees[i] = 360.0 * i / mesh.longitudes;
  const double half_cell = 180.0 / mesh.longitudes;
  add_axis(file, "longitude", degrees, -half_cell, 360 - half_cell,
           {{"units", "degrees_east"}, {"standard_name", "longitude"}, {"axis", "X"}});
  file.add_variable("radius_weight", {"radius"}, mesh.radius_weight,
                    quantity("cm", "weight of an integral over radius"));
  file.add_variable("latitude_weight", {"latitude"}, mesh.latitude_weight,
                    quantity("1", "weight of an integral over sin(latitude)"));
}

}  // namespace

hdf5::Slab slab_of(const Block& block) {
  const auto index = [](int value) { return static_cast<std::size_t>(value); };
  return {{0, index(block.radius.begin), index(block.latitude.begin), 0},
          {1, index(block.radius.size()), index(block.latitude.size()), index(block.longitudes)}};
}

void write_snapshot(const std::filesystem::path& path, const Config& config, Clock clock, double dt,
                    Solver& solver, const Communicator& ranks) {
  NetcdfWriter file(path, ranks);
  add_snapshot(file, config, clock, solver);
  file.describe({{"dt", dt}});
  std::vector<double> values;
  for (const ExtraField& field : solver.extra_fields()) {
    values.resize(solver.block().points());
    field.read(values);
    file.add_distributed(field.name, {"time", "radius", "latitude", "longitude"},
                         slab_of(solver.block()), values, quantity(field.units, field.description));
  }
  file.publish();
}

void add_snapshot(NetcdfWriter& file, const Config& config, Clock clock, Solver& solver) {
  file.describe({{"Conventions", "CF-1.8"},
                 {"title", config.name},
                 {"source", program_version()},
                 {"format_version", format_version},
                 {"step", static_cast<double>(clock.step)},
                 {"configuration", to_yaml(config)}});
  file.add_record_coordinate("time", std::span(&clock.time, 1),
                             {{"units", "s"}, {"long_name", "time"}, {"axis", "T"}});
  add_mesh(file, solver.mesh());
  add_coefficients(file, config, solver.mesh());
  std::vector<double> values(solver.block().points());
  for (const Variable& variable : solver.variables()) {
    solver.read(variable, values);
    file.add_distributed(std::string(variable.name), {"time", "radius", "latitude", "longitude"},
                         slab_of(solver.block()), values,
                         quantity(variable.units, variable.description));
  }
}

double snapshot_bytes(const Config& config) {
  double fields = 0;
  for (const Variable& variable : config.variables()) {
    fields += config.numerics.record_tendencies && !variable.rate_units.empty() ? 3 : 1;
  }
  return config.grid.points() * fields * sizeof(double) + 3e4;
}

Snapshot::Snapshot(const std::filesystem::path& path) : file_(path) {
  const double format = file_.number("format_version").value_or(0);
  if (format == 0) file_.refuse("it has no format_version, so stiles did not write it");
  if (format > format_version) {
    file_.refuse(fmt::format("its format_version is {}, but {} reads only up to {}", format,
                             program_version(), format_version));
  }
  const std::vector<double> times = file_.read("time");
  if (times.size() != 1) file_.refuse("it must hold exactly one time");
  clock_ = {times.front(), static_cast<std::int64_t>(file_.number("step").value_or(0))};
  mesh_ = {file_.read("radius"), file_.read("radius_weight"), file_.read("latitude"),
           file_.read("latitude_weight"), static_cast<int>(file_.read("longitude").size())};
  for (double& latitude : mesh_.latitude) latitude *= radians_per_degree;
}

Config Snapshot::config() const {
  const std::string text = file_.text("configuration").value_or("");
  if (text.empty()) file_.refuse("it holds no configuration");
  return parse_config(text, file_.path().string());
}

void Snapshot::read(Variable variable, const Block& block, std::span<double> values) const {
  file_.read(std::string(variable.name), slab_of(block), values);
}

}  // namespace stiles
