#include "io/config/grid_keys.hpp"

#include <fmt/format.h>

#include "io/words.hpp"

namespace stiles {
namespace {

constexpr int longest_axis = 16384;
constexpr int fewest_longitudes = 8;
/// The tests of accuracy and of the pressure solve go up to these.
constexpr double strongest_stretch = 0.8;
constexpr double steepest_spacing = 2;

/// The largest ratio of two neighbouring spacings.
double unevenness(const std::vector<double>& r) {
  double most = 1;
  for (std::size_t k = 1; k + 1 < r.size(); ++k) {
    const double ratio = (r[k + 1] - r[k]) / (r[k] - r[k - 1]);
    most = std::max({most, ratio, 1 / ratio});
  }
  return most;
}

std::optional<Conflict> find_stretch_conflict(const Config& config) {
  const auto [strength, crowding] = config.stretch;
  const bool is_spectral = config.solver == SolverKind::spectral;
  if (crowding == Crowding::sine && !is_spectral) {
    return Conflict{{"grid.crowding", "solver"},
                    "the MPDATA solver cannot take the sine, which is curved at the walls; take "
                    "grid.crowding: walls"};
  }
  const bool is_sine =
      crowding == Crowding::sine || (crowding == Crowding::automatic && is_spectral);
  if (strength == 0 || is_sine) return {};
  if (strength > strongest_stretch) {
    return Conflict{{"grid.stretch", "grid.crowding", "solver"},
                    fmt::format("a grid.stretch above {} is not tested; lower it, and raise "
                                "grid.radius for a finer spacing",
                                strongest_stretch)};
  }
  if (crowding == Crowding::interfaces && !config.background.has_stable_layer()) {
    return Conflict{{"grid.crowding", "grid.stretch"},
                    "there is no stable layer, and so no interface to crowd the radii at; take "
                    "grid.crowding: walls"};
  }
  const RadialMap map = radial_map(config.stretch, Crowding::walls, config.background);
  const auto ratio = [&](int count) { return unevenness(map.radii(count, 0, 1)); };
  int enough = config.grid.radius;
  while (ratio(enough) > steepest_spacing) ++enough;
  if (enough == config.grid.radius) return {};
  return Conflict{
      {"grid.stretch", "grid.radius", "grid.crowding"},
      fmt::format("neighbouring radial spacings would differ {:.2f}-fold, and may differ "
                  "{}-fold at most; lower grid.stretch, or raise grid.radius to {}",
                  ratio(config.grid.radius), steepest_spacing, enough)};
}

std::optional<Conflict> find_symmetry_conflict(const Config& config) {
  const int longitudes = config.grid.longitude, symmetry = config.symmetry;
  if (config.solver == SolverKind::spectral) {
    if (longitudes % symmetry == 0) return {};
    return Conflict{{"grid.symmetry", "grid.longitude"},
                    fmt::format("the {} longitudes must be a multiple of the symmetry {}",
                                longitudes, symmetry)};
  }
  const int pairs = std::max((longitudes - 1) / (2 * symmetry) + 1, fewest_longitudes / 2);
  if (2 * pairs * symmetry == longitudes) return {};
  return Conflict{
      {"grid.symmetry", "grid.longitude"},
      fmt::format("the symmetry {} must divide the {} longitudes into sectors of an even "
                  "count, and of at least {}; the next grid.longitude that suits is {}",
                  symmetry, longitudes, fewest_longitudes, 2 * pairs * symmetry)};
}

}  // namespace

std::vector<Key> grid_keys(Config& config) {
  using namespace value;
  GridSize& grid = config.grid;
  return {
      {"grid.radius", integer(grid.radius, 4, longest_axis), "Radial nodes, both walls included."},
      {"grid.latitude", integer(grid.latitude, 4, longest_axis), "Nodes from pole to pole."},
      {"grid.longitude", even_integer(grid.longitude, fewest_longitudes, longest_axis),
       "Nodes around a circle."},
      {"grid.symmetry", integer(config.symmetry, 1, longest_axis / 2 - 1),
       "The flow repeats this many times around a circle, and only one sector is computed."},
      {"grid.stretch", number(config.stretch.strength, at_least(0).below(1)),
       "Where the radii crowd, their spacing is 1 − stretch times the even one. At most 0.8, "
       "except for the sine."},
      {"grid.crowding",
       choice(config.stretch.crowding, {"auto", "sine", "walls", "interfaces", "edges"}),
       "Where they crowd: at the walls, at the interfaces with stable layers, or at both edges of "
       "the convecting part. The sine crowds the walls, in the spectral solver only. Auto is sine "
       "there, and otherwise walls."},
  };
}

std::optional<Conflict> find_mesh_conflict(const Config& config) {
  if (auto found = find_symmetry_conflict(config)) return found;
  return find_stretch_conflict(config);
}

void leave_spectral_grid(Settings& below, const Settings& layer) {
  const auto word = [](const Settings& settings, const std::string& key) -> std::string {
    return settings.contains(key) ? lower_case(trimmed(settings.at(key).text)) : "auto";
  };
  if (word(below, "solver") != "spectral" || word(layer, "solver") != "mpdata") return;
  below.erase("grid.symmetry");
  const std::string crowding =
      word(layer.contains("grid.crowding") ? layer : below, "grid.crowding");
  if (crowding != "auto" && crowding != "sine") return;
  below.erase("grid.stretch");
  below.erase("grid.crowding");
}

}  // namespace stiles
