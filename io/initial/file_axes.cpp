#include "io/initial/file_axes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "io/words.hpp"

namespace stiles {
namespace {

using Places = std::array<std::size_t, 3>;

std::string base_name(const std::string& array) { return array.substr(array.rfind('/') + 1); }

bool is_unnamed(const std::string& dimension) {
  return dimension.empty() || dimension.starts_with("phony_dim") || dimension.starts_with("dim_");
}

class AxisFinder {
 public:
  AxisFinder(const ArrayFile& file, const std::string& array, const Mesh& mesh, const Star& star)
      : file_(file),
        array_(array),
        mesh_(mesh),
        star_(star),
        shape_(file.shape(array)),
        dimensions_(file.dimensions(array)) {
    for (const std::string& name : file.arrays()) {
      const hdf5::Shape shape = file.shape(name);
      const std::optional<Axis> axis = axis_of_array(file, name);
      const auto long_sides = std::ranges::count_if(shape, [](std::size_t n) { return n > 1; });
      if (!axis || long_sides == 0) continue;
      if (long_sides == 1) {
        const std::string dimension = shape.size() == 1 ? file.dimensions(name)[0] : "";
        candidates_.push_back({name, *axis, std::ranges::max(shape), dimension});
      } else if (axis_of_name(name)) {
        meshes_.push_back({name, *axis, 0, ""});
      }
    }
  }

  std::array<FileAxis, 3> find() const {
    const Places places = find_places();
    std::array<FileAxis, 3> axes;
    for (const Axis axis : all_axes) axes[axis] = {places[axis], coordinate(axis, places[axis])};
    return axes;
  }

 private:
  /// An array that may be a coordinate.
  struct Candidate {
    std::string name;
    Axis axis;
    std::size_t length;
    std::string dimension;
  };

  std::size_t mesh_length(Axis axis) const {
    const GridSize size = mesh_.size();
    return std::array{size.radius, size.latitude, size.longitude}[axis];
  }

  /// Those that may give this axis at this place, whatever their length.
  std::vector<Candidate> candidates_for(Axis axis, std::size_t place) const {
    std::vector<Candidate> own;
    std::vector<Candidate> loose;
    const std::string& dimension = dimensions_[place];
    for (const Candidate& candidate : candidates_) {
      if (candidate.axis != axis) continue;
      if (!is_unnamed(dimension) && base_name(candidate.name) == dimension) return {candidate};
      const bool is_own = !is_unnamed(dimension) && candidate.dimension == dimension;
      (is_own ? own : loose).push_back(candidate);
    }
    return own.empty() ? loose : own;
  }

  std::optional<Axis> axis_of_dimension(const std::string& dimension) const {
    for (const Candidate& candidate : candidates_) {
      if (base_name(candidate.name) == dimension) return candidate.axis;
    }
    for (const Candidate& candidate : candidates_) {
      if (candidate.dimension == dimension) return candidate.axis;
    }
    return axis_of_name(dimension);
  }

  bool may_be(Axis axis, std::size_t place) const {
    if (!is_unnamed(dimensions_[place]) && axis_of_dimension(dimensions_[place]) != axis)
      return false;
    const std::vector<Candidate> given = candidates_for(axis, place);
    if (given.empty()) return shape_[place] == mesh_length(axis);
    return std::ranges::count(given, shape_[place], &Candidate::length) > 0;
  }

  /// By the dimensions' names, else in the order of a snapshot, else by their lengths.
  Places find_places() const {
    std::vector<std::size_t> long_places;
    for (std::size_t place = 0; place < shape_.size(); ++place) {
      if (shape_[place] > 1) long_places.push_back(place);
    }
    if (long_places.size() != 3 || std::ranges::count(shape_, 0) > 0) refuse_shape();
    std::vector<Axis> named;
    for (const std::size_t place : long_places) {
      if (is_unnamed(dimensions_[place])) continue;
      const std::optional<Axis> axis = axis_of_dimension(dimensions_[place]);
      if (!axis || std::ranges::count(named, *axis) > 0) {
        file_.refuse(
            fmt::format("{} has the dimensions ({}), but needs radius, latitude and longitude",
                        array_, fmt::join(dimensions_, ", ")));
      }
      named.push_back(*axis);
    }
    const Places in_order{long_places[0], long_places[1], long_places[2]};
    std::vector<Places> fitting;
    Places places = in_order;
    do {
      if (std::ranges::all_of(all_axes, [&](Axis axis) { return may_be(axis, places[axis]); })) {
        fitting.push_back(places);
      }
    } while (std::ranges::next_permutation(places).found);
    if (fitting.empty()) refuse_shape();
    if (fitting.size() > 1 && fitting.front() != in_order) {
      file_.refuse(
          fmt::format("{} has the shape ({}), which leaves the order of its dimensions open; "
                      "name them, or store it as (radius, latitude, longitude)",
                      array_, fmt::join(shape_, ", ")));
    }
    return fitting.front();
  }

  Coordinate coordinate(Axis axis, std::size_t place) const {
    std::optional<Coordinate> found;
    for (const Candidate& candidate : candidates_for(axis, place)) {
      if (candidate.length != shape_[place]) continue;
      const Coordinate next = read_coordinate(file_, candidate.name, axis, mesh_, star_);
      if (found && !found->agrees_with(next)) {
        file_.refuse(fmt::format("{} and {} both give the {} of {}, and disagree", found->array,
                                 next.array, axis_name(axis), array_));
      }
      if (!found) found = next;
    }
    if (found) return *found;
    for (const Candidate& whole : meshes_) {
      if (whole.axis != axis) continue;
      file_.refuse(fmt::format("{} has the shape ({}), but a coordinate must have one dimension",
                               whole.name, fmt::join(file_.shape(whole.name), ", ")));
    }
    if (may_count_from_pole(dimensions_[place])) {
      file_.refuse(
          fmt::format("the dimension {} of {} has no coordinate, so it may start at either "
                      "pole; give it one",
                      dimensions_[place], array_));
    }
    return mesh_coordinate(axis, mesh_);
  }

  [[noreturn]] void refuse_shape() const {
    std::string given;
    for (const Candidate& candidate : candidates_) {
      given += fmt::format("; {} has {} values", candidate.name, candidate.length);
    }
    file_.refuse(fmt::format(
        "{} has the shape ({}), but the grid needs (radius, latitude, longitude) = ({}, {}, {}), "
        "with at most one time. Another grid needs coordinates of its lengths{}",
        array_, fmt::join(shape_, ", "), mesh_length(radius_axis), mesh_length(latitude_axis),
        mesh_length(longitude_axis), given));
  }

  const ArrayFile& file_;
  const std::string& array_;
  const Mesh& mesh_;
  const Star& star_;
  hdf5::Shape shape_;
  std::vector<std::string> dimensions_;
  std::vector<Candidate> candidates_;
  std::vector<Candidate> meshes_;  // named like a coordinate, but of several dimensions
};

}  // namespace

std::array<FileAxis, 3> find_axes(const ArrayFile& file, const std::string& array, const Mesh& mesh,
                                  const Star& star) {
  return AxisFinder(file, array, mesh, star).find();
}

}  // namespace stiles
