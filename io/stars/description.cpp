#include "io/stars/description.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/stars/limits.hpp"
#include "io/stars/stellar_model.hpp"

namespace stiles {
namespace {

constexpr double fewest_interface_cells = 3;

void describe_zones(const StarProfile& taken, std::vector<std::string>& lines) {
  lines.push_back("Base of the convection zone: " +
                  (taken.base > 0     ? fmt::format("{:.4f} R", taken.base)
                   : taken.n2.empty() ? "the file does not show it"
                                      : "none, as it reaches the model's innermost point"));
  if (taken.ceiling > 0)
    lines.push_back(fmt::format("Top of the convection zone: {:.4f} R", taken.ceiling));
  const std::vector<double>& zones = taken.outline.zones;
  const double middle = (std::max(taken.base, taken.radius.front()) +
                         (taken.ceiling > 0 ? taken.ceiling : taken.radius.back())) /
                        2;
  std::vector<std::string> others;
  for (std::size_t n = 0; n < zones.size(); n += 2) {
    if (middle < zones[n] || middle > zones[n + 1])
      others.push_back(fmt::format("from {:.4f} to {:.4f} R", zones[n], zones[n + 1]));
  }
  if (zones.empty()) return;
  lines.push_back(others.empty()
                      ? "Other convection zones: none"
                      : fmt::format("Other convection zones: {}; star.table.zone, or bottom and "
                                    "top, choose one",
                                    fmt::join(others, ", ")));
}

void describe_driving(const Background& background, std::vector<std::string>& lines) {
  const StarProfile& taken = background.star().table.taken;
  const Driving& driving = background.forcing().driving;
  const double middle = background.convection_zone().middle();
  std::string line = fmt::format("Luminosity that convection carries: {:.4g} Lsun at mid-depth",
                                 background.luminosity()(middle) / solar_luminosity);
  if (driving.boost != 1) line += fmt::format(", with a boost of {:g}", driving.boost);
  if (driving.from_table && taken.outline.radius.size() > 1) {
    const double total =
        value_at(taken.outline.radius, taken.outline.luminosity, middle / taken.model_radius);
    line += fmt::format("; the model has {:.4g} Lsun there in all", total / solar_luminosity);
  }
  lines.push_back(line);
  lines.push_back(fmt::format(
      "Mixing-length speed at mid-depth: {:.4g} cm/s; a turnover takes {:.4g} d",
      background.mixing_length_speed(middle), background.turnover_time() / seconds_per_day));
}

void describe_table(const Background& background, std::vector<std::string>& lines) {
  const Star& star = background.star();
  const StarProfile& taken = star.table.taken;
  const double bottom = star.inner_radius();
  lines.push_back(fmt::format("Model: {} ({}), of radius R = {:.6g} cm", star.table.path,
                              taken.format, taken.model_radius));
  lines.push_back(fmt::format(
      "Shell: from {:.4f} to {:.4f} R, or {:.5g} to {:.5g} cm; {:.3f} density scale heights",
      taken.radius.front(), taken.radius.back(), bottom, star.radius, star.density_scale_heights));
  const auto describe_level = [&](const char* name, double r) {
    lines.push_back(
        fmt::format("{}: density {:.4g} g/cm3, temperature {:.4g} K, gravity {:.4g} cm/s2, density "
                    "scale height {:.4g} cm",
                    name, background.density(r), background.temperature(r), background.gravity(r),
                    -1 / background.density_slope(r)));
  };
  describe_level("At the top", star.radius);
  if (background.has_layer_below())
    describe_level("At the base of the convection", background.convection_zone().base);
  if (bottom > 0) describe_level("At the bottom", bottom);
  describe_zones(taken, lines);
  const Forcing& forcing = background.forcing();
  if (forcing.entropy_drop != 0 || !background.is_driven()) {
    lines.push_back(fmt::format("Entropy drop across the convecting part: {:.4g} erg/g/K, {}",
                                forcing.entropy_drop,
                                forcing.entropy_from_table ? "the model's own" : "as prescribed"));
  }
  if (background.is_driven()) describe_driving(background, lines);
  if (!taken.delta.empty()) {
    lines.push_back(
        fmt::format("δ, in the buoyancy δ g S/c_p: {:.3g} at the bottom, {:.3g} at the top",
                    taken.delta.front(), taken.delta.back()));
  }
  lines.emplace_back(
      "R is the model's radius here, in star.table and in output.slices.radii. The keys of the "
      "stable layers and of dissipation take fractions of star.radius, the shell's top");
  lines.emplace_back(
      "The table sets star.radius, aspect_ratio, mass, inner_density, density_scale_heights, "
      "polytropic_index and heat_capacity, in place of any inherited values");
  lines.insert(lines.end(), taken.notes.begin(), taken.notes.end());
}

void describe_layer(const Background& background, const std::vector<double>& radii, bool is_below,
                    std::vector<std::string>& lines) {
  const Star& star = background.star();
  const double unit = star.table.taken.empty() ? star.radius : star.table.taken.model_radius;
  const Zone zone = background.convection_zone();
  const double edge = is_below ? zone.base : zone.top;
  const double wall = is_below ? star.inner_radius() : star.radius;
  constexpr std::ptrdiff_t samples = 10000;
  const auto radius_of = [&](std::ptrdiff_t n) { return std::lerp(edge, wall, 1.0 * n / samples); };
  std::vector<double> n2;
  for (int n = 0; n <= samples; ++n) {
    n2.push_back(background.buoyancy(radius_of(n)) *
                 background.ambient_entropy_gradient(radius_of(n)));
  }
  const double most = std::ranges::max(n2);
  // Twice the depth at which N² has half its greatest value, which is a prescribed layer's width.
  const auto half = std::ranges::find_if(n2, [&](double value) { return value >= most / 2; });
  const double foot = radius_of(std::min(2 * (half - n2.begin()), samples));

  std::vector<double> numbers(radii.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  const double cells = std::abs(value_at(radii, numbers, edge) - value_at(radii, numbers, foot));
  lines.push_back(
      fmt::format("Stable layer: {} {:.4f} R, with N up to {:.4g} 1/s; its interface is {:.4f} "
                  "R thick, or {:.1f} cells",
                  is_below ? "below" : "above", edge / unit, std::sqrt(most),
                  std::abs(edge - foot) / unit, cells));
  if (cells < fewest_interface_cells) {
    lines.push_back(fmt::format(
        "Warning: too few cells across the stable layer's interface: {:.1f}, where it needs {:g}. "
        "Raise grid.radius or forcing.stable_layer{}.width, or deepen the shell",
        cells, fewest_interface_cells, is_below ? "" : "_above"));
  }
}

}  // namespace

std::vector<std::string> describe_background(const Background& background, const Mesh& mesh) {
  std::vector<std::string> lines;
  const bool has_table = !background.star().table.taken.empty();
  if (has_table) describe_table(background, lines);
  if (background.has_layer_below()) describe_layer(background, mesh.radius, true, lines);
  if (background.has_layer_above()) describe_layer(background, mesh.radius, false, lines);
  if (has_table && background.is_driven()) {
    for (const std::string& line : describe_limits(background, mesh.size().latitude))
      lines.push_back(line);
  }
  return lines;
}

}  // namespace stiles
