#include "io/initial/initial_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "io/initial/regrid.hpp"
#include "io/units.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

/// Beyond this, a value is one of the marks like 1e20 that programs put in gaps without saying so.
double largest_credible(Variable variable) {
  constexpr double speed_of_light = 2.99792458e10;
  if (variable.units == Variable::u_r.units) return speed_of_light;
  return variable == Variable::pressure ? 1e29 : 1e19;
}

}  // namespace

InitialFile::InitialFile(const std::filesystem::path& path, Mesh mesh, const Star& star,
                         const Variables& variables)
    : file_(ArrayFile::open(path)), mesh_(std::move(mesh)) {
  const std::vector<std::string> arrays = file_->arrays();
  std::vector<std::string_view> wanted;
  for (const Variable& variable : variables) {
    wanted.push_back(variable.name);
    if (std::ranges::count(arrays, variable.name) > 0) add_field(variable, star);
  }
  const std::string warning = unused_field_warning(arrays, variables);
  if (fields_.empty()) {
    file_->refuse(fmt::format("it holds none of {}, only [{}]{}", fmt::join(wanted, ", "),
                              fmt::join(arrays, ", "), warning.empty() ? "" : "\n" + warning));
  }
  if (!warning.empty()) remark(warning);
  name_the_rest();
}

void InitialFile::remark(const std::string& line) {
  if (std::ranges::count(remarks_, line) == 0) remarks_.push_back(line);
}

void InitialFile::add_field(Variable variable, const Star& star) {
  const std::string name(variable.name);
  StoredField field{CodedArray(*file_, name), find_axes(*file_, name, mesh_, star)};
  for (const Axis axis : all_axes) {
    const Coordinate& coordinate = field.axes[axis].coordinate;
    if (coordinate.array.empty()) {
      remark(fmt::format("  {}: no coordinate, so the grid's own, ascending", axis_name(axis)));
      continue;
    }
    const bool is_same = coordinate.nodes == mesh_coordinate(axis, mesh_).nodes;
    remark(fmt::format("  {}: {} nodes from {}, {}{}", axis_name(axis), coordinate.nodes.size(),
                       coordinate.array, coordinate.reading, is_same ? "" : "; interpolated"));
    if (!coordinate.doubt.empty()) remark("Warning: " + coordinate.doubt);
  }

  std::string units = units_of(*file_, name);
  if (units.empty()) units = units_of(*file_, "/");
  const std::optional<double> factor = unit_factor(units.empty() ? "cgs" : units, variable.units);
  // A tracer is in whatever units its user thinks in.
  if (!factor && variable.units != "1") {
    file_->refuse(fmt::format("{} has the units {}, which stiles cannot convert to {}", name,
                              in_quotes(units), variable.units));
  }
  field.factor = factor.value_or(1);
  field.conversion =
      units.empty() ? "no units given" : (factor ? "from " : "as it is, in ") + units;
  const std::string description = description_of(*file_, name);
  if (variable.sign_across_pole < 0 && name.ends_with("_theta") &&
      description.find("north") != std::string::npos &&
      description.find("south") == std::string::npos) {
    field.factor = -field.factor;
    field.conversion += ", northward";
  }
  fields_.emplace(variable.name, std::move(field));
}

/// A large array may be a misspelt field, and one in a group a field that was meant.
void InitialFile::name_the_rest() {
  std::vector<std::string> suspect;
  std::vector<std::string> others;
  for (const std::string& name : file_->arrays()) {
    bool is_read = fields_.contains(name);
    bool fits_bare_axis = false;
    const hdf5::Shape shape = file_->shape(name);
    for (const auto& entry : fields_) {
      for (const FileAxis& axis : entry.second.axes) {
        is_read = is_read || axis.coordinate.array == name;
        fits_bare_axis = fits_bare_axis || (axis.coordinate.array.empty() &&
                                            shape == hdf5::Shape{axis.coordinate.nodes.size()});
      }
    }
    if (is_read) continue;
    const bool is_suspect =
        shape.size() >= 3 || fits_bare_axis || name.find('/') != std::string::npos;
    (is_suspect ? suspect : others).push_back(name);
  }
  if (!others.empty()) remark(fmt::format("  not read: {}", fmt::join(others, ", ")));
  if (!suspect.empty()) {
    remark(fmt::format("Warning: not read, being no field or coordinate of this run: {}",
                       fmt::join(suspect, ", ")));
  }
}

void InitialFile::read(Variable variable, const Block& block, std::span<double> values) const {
  if (!has(variable)) return std::fill(values.begin(), values.end(), 0.0);
  const auto& [radius, latitude, longitude] = fields_.at(variable.name).axes;
  const std::vector<double>& circle = longitude.coordinate.nodes;
  const SourceGrid grid{radius.coordinate.nodes, latitude.coordinate.nodes,
                        static_cast<int>(circle.size()), circle.front()};
  Regrid(grid, mesh_, block, 1)(
      variable, [&](int level) { return read_sphere(variable, level); }, values);
}

std::vector<double> InitialFile::read_sphere(Variable variable, int level) const {
  const StoredField& field = fields_.at(variable.name);
  const auto& [radius, latitude, longitude] = field.axes;
  hdf5::Slab slab = hdf5::Slab::whole(file_->shape(std::string(variable.name)));
  slab.start[radius.place] = radius.coordinate.index[level];
  slab.count[radius.place] = 1;
  const std::vector<double> stored = field.array.read(slab);
  const bool by_circles = latitude.place < longitude.place;
  const std::size_t row_stride = by_circles ? slab.count[longitude.place] : 1;
  const std::size_t column_stride = by_circles ? 1 : slab.count[latitude.place];

  const double limit = largest_credible(variable);
  std::vector<double> sphere;
  for (std::size_t j = 0; j < latitude.coordinate.index.size(); ++j) {
    for (std::size_t i = 0; i < longitude.coordinate.index.size(); ++i) {
      const double value = field.factor * stored[latitude.coordinate.index[j] * row_stride +
                                                 longitude.coordinate.index[i] * column_stride];
      sphere.push_back(value);
      if (std::abs(value) < limit) continue;
      constexpr double degrees = 180 / std::numbers::pi;
      const std::string what = std::isnan(value)   ? "NaN or missing"
                               : std::isinf(value) ? "infinite"
                                                   : fmt::format("{:g} {}, like a missing value,",
                                                                 value, variable.units);
      file_->refuse(fmt::format("{} is {} at radius {:g} cm, latitude {:g}, longitude {:g}",
                                variable.name, what, radius.coordinate.nodes[level],
                                latitude.coordinate.nodes[j] * degrees,
                                longitude.coordinate.nodes[i] * degrees));
    }
  }
  return sphere;
}

std::string unused_field_warning(const std::vector<std::string>& arrays, const Variables& wanted) {
  std::vector<std::string_view> unused;
  for (const Variable& variable : magnetic_variables()) {
    if (std::ranges::count(arrays, variable.name) > 0 &&
        std::ranges::count(wanted, variable) == 0) {
      unused.push_back(variable.name);
    }
  }
  if (unused.empty()) return "";
  return fmt::format(
      "Warning: the magnetic field ({}) is left out, since magnetic.enabled is false",
      fmt::join(unused, ", "));
}

}  // namespace stiles
