#include "io/run/initial_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace stiles {
namespace {

constexpr std::array<const char*, 3> axis_names{"radius", "latitude", "longitude"};
constexpr std::array<const char*, 3> axis_units{"cm", "degrees north", "degrees east"};
constexpr std::size_t longitude_axis = 2;
/// What netCDF stores where nothing was written.
constexpr double netcdf_default_fill = 9.9692099683868690e36;

}  // namespace

InitialFile::InitialFile(const std::filesystem::path& path, Mesh mesh, const Variables& variables)
    : file_(path), mesh_(std::move(mesh)) {
  for (const Variable& variable : variables) known_.emplace_back(variable.name);
  nodes_ = {mesh_.radius, mesh_.latitude, {}};
  for (double& latitude : nodes_[1]) latitude *= 180 / std::numbers::pi;
  for (int i = 0; i < mesh_.longitudes; ++i) nodes_[2].push_back(360.0 * i / mesh_.longitudes);

  std::vector<std::string> fields = file_.variables();
  std::erase_if(fields, [&](const std::string& name) { return !is_known(name); });
  if (fields.empty()) {
    file_.refuse(fmt::format("it holds none of {}, only [{}]", fmt::join(known_, ", "),
                             fmt::join(file_.variables(), ", ")));
  }
  for (const std::string& name : fields) locate_axes(name);
  for (std::size_t axis = 0; axis < 3; ++axis) file_index_[axis] = match_nodes(axis);
}

std::vector<std::string> InitialFile::unused_fields() const {
  std::vector<std::string> names = file_.variables();
  std::erase_if(names, [&](const std::string& name) {
    return is_known(name) || file_.shape(name).size() < 3;
  });
  return names;
}

/// Where radius, latitude and longitude stand among the variable's dimensions.
InitialFile::PerAxis<std::size_t> InitialFile::locate_axes(const std::string& variable) const {
  const hdf5::Shape shape = file_.shape(variable);
  const std::vector<std::string> names = file_.dimensions(variable);
  const auto refuse_shape = [&] {
    file_.refuse(fmt::format(
        "{} has the shape ({}), but the grid needs (radius, latitude, longitude) "
        "= ({}, {}, {}), with at most one time",
        variable, fmt::join(shape, ", "), nodes_[0].size(), nodes_[1].size(), nodes_[2].size()));
  };
  if (shape.size() != 3 && shape.size() != 4) refuse_shape();

  const bool named = std::ranges::any_of(names, [](const std::string& name) {
    return !name.empty() && name != "time" && !name.starts_with("phony_dim") &&
           !name.starts_with("dim_");
  });
  PerAxis<std::size_t> places{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    places[axis] = shape.size() - 3 + axis;
    const auto found = std::ranges::find(names, axis_names[axis]);
    if (found != names.end()) {
      places[axis] = found - names.begin();
    } else if (named && !names[places[axis]].empty()) {
      file_.refuse(
          fmt::format("{} has the dimensions ({}), but needs radius, latitude and longitude",
                      variable, fmt::join(names, ", ")));
    }
    if (shape[places[axis]] != nodes_[axis].size()) refuse_shape();
  }
  if (static_cast<double>(hdf5::Slab::whole(shape).size()) != mesh_.size().points()) refuse_shape();
  return places;
}

/// The file's index of each node. An axis may run backwards, and longitude may start anywhere.
std::vector<std::size_t> InitialFile::match_nodes(std::size_t axis) const {
  const std::vector<double>& nodes = nodes_[axis];
  const std::string name = axis_names[axis];
  std::vector<std::size_t> indices(nodes.size());
  std::iota(indices.begin(), indices.end(), 0);
  if (!file_.has(name)) return indices;
  if (file_.shape(name) != hdf5::Shape{nodes.size()}) {
    file_.refuse(fmt::format("{} has the shape ({}), but the grid needs ({})", name,
                             fmt::join(file_.shape(name), ", "), nodes.size()));
  }
  const std::vector<double> given = file_.read(name);
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    // Enough for single precision and a few printed digits, yet far from any other grid.
    const std::size_t next = std::max<std::size_t>(n, 1);
    const double tolerance = 0.01 * (nodes[next] - nodes[next - 1]) + 2e-7 * std::abs(nodes[n]);
    const auto found = std::ranges::find_if(given, [&](double value) {
      const double gap = value - nodes[n];
      return std::abs(axis == longitude_axis ? std::remainder(gap, 360) : gap) <= tolerance;
    });
    if (found == given.end()) {
      file_.refuse(
          fmt::format("{} runs from {:g} to {:g} and misses the grid's node at {:g}; the "
                      "grid runs from {:g} to {:g} {}",
                      name, given.front(), given.back(), nodes[n], nodes.front(), nodes.back(),
                      axis_units[axis]));
    }
    indices[n] = found - given.begin();
  }
  return indices;
}

void InitialFile::read(Variable variable, const Block& block, std::span<double> values) const {
  const std::string name(variable.name);
  std::ranges::fill(values, 0);
  if (values.empty() || !file_.has(name)) return;

  // The box of the file that covers the block, in the file's own order.
  const PerAxis<std::size_t> places = locate_axes(name);
  const PerAxis<Range> ranges{block.radius, block.latitude, Range{0, block.longitudes}};
  hdf5::Slab box = hdf5::Slab::whole(file_.shape(name));
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::ranges::minmax(
        std::span(file_index_[axis]).subspan(ranges[axis].begin, ranges[axis].size()));
    box.start[places[axis]] = low;
    box.count[places[axis]] = high - low + 1;
  }
  std::vector<double> stored(box.size());
  file_.read(name, box, stored);
  hdf5::Shape strides(box.count.size(), 1);
  for (std::size_t n = strides.size() - 1; n > 0; --n) strides[n - 1] = strides[n] * box.count[n];
  const auto offset = [&](std::size_t axis, int node) {
    return (file_index_[axis][node] - box.start[places[axis]]) * strides[places[axis]];
  };

  const double fill = file_.number("_FillValue", name).value_or(netcdf_default_fill);
  const double scale = file_.number("scale_factor", name).value_or(1);
  const double shift = file_.number("add_offset", name).value_or(0);
  for (int k = block.radius.begin; k < block.radius.end; ++k) {
    for (int j = block.latitude.begin; j < block.latitude.end; ++j) {
      for (int i = 0; i < block.longitudes; ++i) {
        const double value = stored[offset(0, k) + offset(1, j) + offset(2, i)];
        if (!std::isfinite(value) || value == fill) {
          file_.refuse(fmt::format("{} is {} at radius {:g} cm, latitude {:g}, longitude {:g}",
                                   name, std::isinf(value) ? "infinite" : "NaN or missing",
                                   nodes_[0][k], nodes_[1][j], nodes_[2][i]));
        }
        values[block.row_offset(k, j) + i] = value * scale + shift;
      }
    }
  }
}

}  // namespace stiles
