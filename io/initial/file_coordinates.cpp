#include "io/initial/file_coordinates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "core/mesh_extent.hpp"
#include "io/initial/coded_array.hpp"
#include "io/units.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

enum class Meaning { radius, latitude, colatitude, theta, sine_of_latitude, longitude };

constexpr double half_turn = std::numbers::pi;
constexpr std::size_t fewest_nodes = 4;

bool mentions(const std::string& text, std::string_view word) {
  return text.find(word) != std::string::npos;
}

std::optional<Meaning> meaning_of_name(const std::string& array) {
  using enum Meaning;
  static const std::map<Meaning, std::vector<std::string>> names{
      {radius, {"radius", "r", "rad", "radii", "rr", "rnorm"}},
      {latitude, {"latitude", "lat", "lats", "latitudes"}},
      {colatitude, {"colatitude", "colat", "colats", "colatitudes"}},
      {theta, {"theta", "th", "tht", "thetas", "θ"}},
      {sine_of_latitude, {"costheta", "costh", "sinlat", "sinlatitude"}},
      {longitude,
       {"longitude", "lon", "long", "lons", "longitudes", "phi", "ph", "phis", "φ", "azimuth",
        "lambda"}}};
  std::string name = replaced(lower_case(array.substr(array.rfind('/') + 1)), "_", "");
  // The marks of a staggered grid.
  for (const std::string_view ending :
       {"face", "faces", "edge", "edges", "center", "centre", "mid", "grid"}) {
    if (name.ends_with(ending)) name.resize(name.size() - ending.size());
  }
  for (const auto& [meaning, spellings] : names) {
    for (const std::string& spelling : spellings) {
      if (name == spelling || name == "n" + spelling) return meaning;
    }
  }
  return {};
}

std::optional<Meaning> meaning_of_array(const ArrayFile& file, const std::string& array) {
  const std::optional<Meaning> by_name = meaning_of_name(array);
  const std::string units = replaced(lower_case(units_of(file, array)), "degrees", "degree");
  const std::string standard = lower_case(file.text("standard_name", array));
  const std::string description = description_of(file, array);
  const bool is_angle =
      by_name && by_name != Meaning::radius && by_name != Meaning::sine_of_latitude;
  if (standard == "colatitude" ||
      (is_angle && (mentions(replaced(description, "-", ""), "colatitude") ||
                    mentions(description, "polar angle")))) {
    return Meaning::colatitude;
  }
  if (by_name == Meaning::colatitude) return by_name;
  if (standard == "latitude" || (is_angle && mentions(description, "latitude")) ||
      (units.starts_with("degree") && (units.ends_with("north") || units.ends_with("n")))) {
    return Meaning::latitude;
  }
  if (standard == "longitude" || (units.starts_with("degree") && mentions(units, "east"))) {
    return Meaning::longitude;
  }
  return standard == "radius" ? Meaning::radius : by_name;
}

std::optional<Axis> axis_of(std::optional<Meaning> meaning) {
  if (!meaning) return {};
  if (meaning == Meaning::radius) return radius_axis;
  return meaning == Meaning::longitude ? longitude_axis : latitude_axis;
}

class CoordinateReader {
 public:
  CoordinateReader(const ArrayFile& file, const std::string& array)
      : file_(file),
        units_(units_of(file, array)),
        given_(CodedArray(file, array).read(hdf5::Slab::whole(file.shape(array)))),
        result_{array, {}, {}} {
    if (!std::ranges::all_of(given_, [](double value) { return std::isfinite(value); })) {
      file.refuse(array + " has a value that is missing or not finite");
    }
    if (given_.size() < fewest_nodes) refuse(fmt::format("needs at least {} values", fewest_nodes));
  }

  Coordinate radii(const Mesh& mesh, const Star& star) {
    take([](double value) { return value; });
    const auto [name, size] = length_unit(mesh, star);
    for (double& node : result_.nodes) node *= size;
    result_.reading = "in " + name;
    return result_;
  }

  Coordinate latitudes() {
    Meaning meaning = meaning_of_array(file_, result_.array).value_or(Meaning::latitude);
    if (meaning == Meaning::sine_of_latitude) {
      if (largest() > 1) refuse("must lie between -1 and 1");
      take([](double value) { return std::asin(value); });
      result_.reading = "the sine of latitude";
    } else {
      const double size = angle_unit();
      if (meaning == Meaning::theta && std::ranges::min(given_) * size < -half_turn / 4) {
        meaning = Meaning::latitude;
        result_.doubt = result_.array +
                        " has negative values, so it is taken for the latitude; "
                        "u_theta and b_theta still point south unless their long_name says north";
      }
      const bool from_pole = meaning != Meaning::latitude;
      take([&](double value) { return from_pole ? half_turn / 2 - value * size : value * size; });
      result_.reading = (from_pole ? "colatitude " : "") + result_.reading;
    }
    const std::vector<double>& nodes = result_.nodes;
    const auto is_near_pole = [&](double end, double next) {
      const double gap = half_turn / 2 - end;
      return gap > -1e-4 && gap <= 1.5 * std::max(end - next, half_turn / nodes.size());
    };
    if (!is_near_pole(-nodes[0], -nodes[1]) ||
        !is_near_pole(nodes.back(), nodes[nodes.size() - 2])) {
      refuse(fmt::format("must reach from pole to pole; it was read as {}", result_.reading));
    }
    return result_;
  }

  Coordinate longitudes() {
    const double size = angle_unit() * (mentions(lower_case(units_), "west") ? -1 : 1);
    const double slack = 0.02 * 2 * half_turn / given_.size();
    // A last node that repeats the first, one turn on, closes the circle and says nothing new.
    if (std::abs(std::remainder((given_.back() - given_.front()) * size, 2 * half_turn)) < slack) {
      given_.pop_back();
    }
    take([&](double value) {
      return value * size - 2 * half_turn * std::floor((value * size + slack) / (2 * half_turn));
    });
    std::vector<double>& nodes = result_.nodes;
    for (std::size_t n = 1; n < nodes.size(); ++n) {
      const double even = nodes[0] + 2 * half_turn * n / nodes.size();
      if (std::abs(nodes[n] - even) > slack) {
        refuse(fmt::format("must go around the whole circle in equal steps; it was read {}",
                           result_.reading));
      }
      nodes[n] = even;
    }
    return result_;
  }

 private:
  struct Length {
    std::string name;
    double size;
  };

  [[noreturn]] void refuse(const std::string& rule) const {
    file_.refuse(fmt::format("{} runs from {:g} to {:g}{}, but {}", result_.array, given_.front(),
                             given_.back(), units_.empty() ? "" : " " + units_, rule));
  }

  double largest() const { return std::max(-std::ranges::min(given_), std::ranges::max(given_)); }

  /// Converts the values, and sorts them.
  template <class Convert>
  void take(const Convert& convert) {
    std::vector<std::size_t>& index = result_.index;
    index.resize(given_.size());
    std::iota(index.begin(), index.end(), 0);
    std::ranges::sort(index, {}, [&](std::size_t n) { return convert(given_[n]); });
    for (const std::size_t n : index) result_.nodes.push_back(convert(given_[n]));
    if (std::ranges::adjacent_find(result_.nodes) != result_.nodes.end())
      refuse("holds a value twice");
  }

  /// An axis spans the sphere, so its range tells degrees from radians.
  double angle_unit() {
    const std::string units = lower_case(units_);
    const bool in_degrees = units.empty() ? largest() > 2.1 * half_turn
                                          : units.starts_with("deg") || units.starts_with("°");
    if (!in_degrees && !units.empty() && !units.starts_with("rad"))
      refuse("must be in degrees or radians");
    result_.reading = in_degrees ? "in degrees" : "in radians";
    return in_degrees ? half_turn / 180 : 1;
  }

  /// Without a stated unit, that one in which the radii are the shell's.
  Length length_unit(const Mesh& mesh, const Star& star) {
    const double bottom = mesh.radius.front();
    const double top = mesh.radius.back();
    const std::vector<double>& nodes = result_.nodes;
    std::vector<Length> lengths{{"units of star.radius", top}, {"Rsun", solar_radius}};
    if (const StarProfile& model = star.table.taken; !model.empty()) {
      lengths.push_back({"units of the model's radius", model.model_radius});
    }
    lengths.push_back({"units of the shell's depth", top - inner_radius(mesh)});
    const std::string word = replaced(lower_case(units_), "_", "");
    if (const std::optional<double> size = unit_factor(units_, "cm")) {
      lengths = {{units_, *size}};
    } else if (word.empty()) {
      lengths.insert(lengths.begin(), {{"cm", 1}, {"m", 1e2}, {"km", 1e5}, {"Mm", 1e8}});
    } else if (std::ranges::count(std::array{"1", "r", "r/r", "rstar", "r*", "none",
                                             "dimensionless", "nondimensional"},
                                  word) == 0) {
      refuse("that is no unit of length that stiles knows");
    }

    // The nodes may be the centres of cells, and solar radii differ by 0.04%.
    const auto covers = [&](const Length& length) {
      const double slack = 5e-4 * top;
      return length.size * (2 * nodes[0] - nodes[1]) <= bottom + slack &&
             length.size * (2 * nodes.back() - nodes[nodes.size() - 2]) >= top - slack &&
             (lengths.size() == 1 || length.size * nodes.back() < 2 * top);
    };
    const auto misfit = [&](const Length& length) {
      return std::abs(length.size * (nodes.front() + nodes.back()) - top - bottom) / (top - bottom);
    };
    std::vector<Length> fitting;
    std::ranges::copy_if(lengths, std::back_inserter(fitting), covers);
    if (fitting.empty()) {
      refuse(fmt::format("must cover the shell, from {:g} to {:g} cm", bottom, top));
    }
    Length best = *std::ranges::min_element(fitting, {}, misfit);
    for (const Length& other : fitting) {
      if (misfit(best) < 0.01 || std::abs(other.size / best.size - 1) < 1e-3) continue;
      refuse(
          fmt::format("may be in {} or in {}; give it the attribute units", best.name, other.name));
    }
    if (word.empty() && best.size != 1 &&
        std::abs(best.size * nodes.back() / top - nodes.back()) > 0.2) {
      result_.doubt = fmt::format(
          "{} has no units, and is taken to be in {}; a field without units is still taken to be "
          "in cgs",
          result_.array, best.name);
    }
    return best;
  }

  const ArrayFile& file_;
  std::string units_;
  std::vector<double> given_;
  Coordinate result_;
};

}  // namespace

std::string axis_name(Axis axis) { return std::array{"radius", "latitude", "longitude"}[axis]; }

std::optional<Axis> axis_of_name(const std::string& name) { return axis_of(meaning_of_name(name)); }

std::optional<Axis> axis_of_array(const ArrayFile& file, const std::string& array) {
  return axis_of(meaning_of_array(file, array));
}

bool may_count_from_pole(const std::string& name) {
  return axis_of_name(name) == latitude_axis && meaning_of_name(name) != Meaning::latitude;
}

bool Coordinate::agrees_with(const Coordinate& other) const {
  if (nodes.size() != other.nodes.size() || index != other.index) return false;
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    // Enough for single precision and a few printed digits, yet far from any other grid.
    const std::size_t next = std::max<std::size_t>(n, 1);
    const double tolerance = 0.01 * (nodes[next] - nodes[next - 1]) + 2e-7 * std::abs(nodes[n]);
    if (std::abs(nodes[n] - other.nodes[n]) > tolerance) return false;
  }
  return true;
}

Coordinate mesh_coordinate(Axis axis, const Mesh& mesh) {
  Coordinate own{"", axis == radius_axis ? mesh.radius : mesh.latitude, {}};
  if (axis == longitude_axis) {
    own.nodes.resize(mesh.longitudes);
    for (int i = 0; i < mesh.longitudes; ++i) own.nodes[i] = mesh.longitude(i);
  }
  own.index.resize(own.nodes.size());
  std::iota(own.index.begin(), own.index.end(), 0);
  return own;
}

Coordinate read_coordinate(const ArrayFile& file, const std::string& array, Axis axis,
                           const Mesh& mesh, const Star& star) {
  CoordinateReader reader(file, array);
  Coordinate found = axis == radius_axis     ? reader.radii(mesh, star)
                     : axis == latitude_axis ? reader.latitudes()
                                             : reader.longitudes();
  Coordinate own = mesh_coordinate(axis, mesh);
  own.index = found.index;
  if (own.agrees_with(found)) found.nodes = own.nodes;
  return found;
}

}  // namespace stiles
