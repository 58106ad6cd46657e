#include "io/stars/description.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/stars/stellar_model.hpp"

namespace stiles {
namespace {

constexpr double fewest_interface_cells = 3;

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
  describe_level("At the bottom", bottom);
  lines.push_back(taken.base > 0 ? fmt::format("Base of the convection zone: {:.4f} R", taken.base)
                                 : "Base of the convection zone: the file does not show it");
  const Forcing& forcing = background.forcing();
  lines.push_back(fmt::format("Entropy drop across the convecting part: {:.4g} erg/g/K, {}",
                              forcing.entropy_drop,
                              forcing.entropy_from_table ? "the model's own" : "as prescribed"));
  lines.emplace_back(
      "The table sets star.radius, aspect_ratio, mass, inner_density, density_scale_heights, "
      "polytropic_index and heat_capacity, in place of any inherited values");
  lines.insert(lines.end(), taken.notes.begin(), taken.notes.end());
}

void describe_layer(const Background& background, std::span<const double> radii,
                    std::vector<std::string>& lines) {
  const Star& star = background.star();
  const double unit = star.table.taken.empty() ? star.radius : star.table.taken.model_radius;
  const double base = background.convection_zone().base;
  constexpr int samples = 10000;
  const auto radius_of = [&](std::ptrdiff_t n) {
    return std::lerp(base, star.inner_radius(), 1.0 * n / samples);
  };
  std::vector<double> n2;
  for (int n = 0; n <= samples; ++n) {
    n2.push_back(background.buoyancy(radius_of(n)) *
                 background.ambient_entropy_gradient(radius_of(n)));
  }
  const double most = std::ranges::max(n2);
  // Twice the depth at which N² has half its greatest value, which is a prescribed layer's width.
  const auto half = std::ranges::find_if(n2, [&](double value) { return value >= most / 2; });
  const double foot = std::max(radius_of(2 * (half - n2.begin())), star.inner_radius());

  const std::vector<double> nodes(radii.begin(), radii.end());
  std::vector<double> numbers(nodes.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  const double cells = value_at(nodes, numbers, base) - value_at(nodes, numbers, foot);
  lines.push_back(
      fmt::format("Stable layer: below {:.4f} R, with N up to {:.4g} 1/s; its interface is {:.4f} "
                  "R thick, or {:.1f} cells",
                  base / unit, std::sqrt(most), (base - foot) / unit, cells));
  if (cells < fewest_interface_cells) {
    lines.push_back(fmt::format(
        "Warning: too few cells across the stable layer's interface: {:.1f}, where it needs {:g}. "
        "Raise grid.radius or forcing.stable_layer.width, or deepen the shell",
        cells, fewest_interface_cells));
  }
}

}  // namespace

std::vector<std::string> describe_background(const Background& background,
                                             std::span<const double> radii) {
  std::vector<std::string> lines;
  if (!background.star().table.taken.empty()) describe_table(background, lines);
  if (background.has_layer_below()) describe_layer(background, radii, lines);
  return lines;
}

}  // namespace stiles
