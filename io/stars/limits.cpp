#include "io/stars/limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/stars/stellar_model.hpp"

namespace stiles {
namespace {

/// The anelastic equations err by its square, and plumes are faster than the mixing-length speed.
constexpr double highest_mach_number = 0.1;
constexpr double cells_across_depth = 2.4;

struct MachNumber {
  double value = 0;
  double radius = 0;
};

/// The largest in the zone. On an adiabat, the square of the speed of sound is g H_ρ.
MachNumber fastest_flow(const Background& background) {
  constexpr int samples = 200;
  const Zone zone = background.convection_zone();
  MachNumber most;
  for (int n = 1; n < samples; ++n) {
    const double r = zone.base + zone.depth() * n / samples;
    const double value = background.mixing_length_speed(r) *
                         std::sqrt(std::abs(background.density_slope(r)) / background.gravity(r));
    if (value > most.value) most = {value, r};
  }
  return most;
}

void describe_cuts(const Background& background, std::vector<std::string>& lines) {
  const StarProfile& taken = background.star().table.taken;
  const StarProfile::Outline& outline = taken.outline;
  const double bottom = taken.radius.front();
  const double top = taken.radius.back();
  const Luminosity& luminosity = background.luminosity();
  for (std::size_t n = 0; n < outline.zones.size() && outline.radius.size() > 1; n += 2) {
    const Zone zone{outline.zones[n], outline.zones[n + 1]};
    if (taken.ceiling == 0 && zone.base < top && top < zone.top) {
      const double heights =
          std::log(taken.density.back() / value_at(outline.radius, outline.density, zone.top));
      lines.push_back(fmt::format(
          "Limit: the top is cut at {:.4g} R, and the zone goes on to {:.4g} R, through {:.1f} "
          "more "
          "density scale heights with smaller and faster cells. {}; star.table.top moves the cut",
          top, zone.top, heights,
          luminosity.cooling_depth() > 0 ? "A cooling layer beneath the wall stands in for them"
                                         : "The heat diffuses through a wall in their place"));
    }
    if (zone.base + 1e-6 < bottom && bottom < zone.top) {
      const bool is_hole = bottom < top / 4;
      lines.push_back(fmt::format(
          "Limit: the zone goes on beneath the bottom at {:.4g} R{}. The luminosity from there is "
          "put in above the wall; star.table.bottom moves it",
          bottom,
          is_hole ? fmt::format(", so no flow crosses a hole with {:.2g}% of the volume",
                                100 * std::pow(bottom / top, 3))
                  : ""));
      if (is_hole) {
        lines.back() +=
            ". In the core of a 40 Msun star, a hole of 0.15 of the top raised the kinetic energy "
            "by "
            "13%, slowed the flow beside it by a sixth, and lowered the entropy drop by 22%";
      }
    }
  }
  const Forcing& forcing = background.forcing();
  const double cap = std::min(forcing.stable_layer.buoyancy_frequency,
                              forcing.stable_layer_above.buoyancy_frequency);
  if (const double most = taken.n2.empty() ? 0 : std::sqrt(std::ranges::max(taken.n2));
      background.has_stable_layer() && cap < most) {
    lines.push_back(fmt::format(
        "Limit: N is held to {:.3g} 1/s, where the model's reaches {:.3g}. With that and the "
        "grid's spacing, the flow overshoots further than in the star",
        cap, most));
  }
}

void describe_rotation(const Background& background, int latitudes, double mach_number,
                       std::vector<std::string>& lines) {
  const double needed = latitudes_for_rotation(background);
  if (needed <= latitudes) return;
  // The columns widen as the fifth root of the luminosity, and the speed as its cube root.
  const double factor = std::pow(needed / latitudes, 5);
  std::string line = fmt::format(
      "Warning: the rotation is too fast for the grid. At a Rossby number of {:.2g}, convection "
      "forms columns that need grid.latitude: {:.0f} or more, so the run will show wider ones",
      expected_rossby_number(background), std::ceil(needed));
  if (mach_number * std::cbrt(factor) < highest_mach_number) {
    const double boost = factor * background.forcing().driving.boost;
    const double unit = std::pow(10, std::floor(std::log10(boost)));
    line += fmt::format(
        ". forcing.luminosity_boost={:g} would make them fit, and the run shorter, but for a "
        "brighter star than this",
        std::ceil(boost / unit) * unit);
  }
  lines.push_back(line);
}

double half_circle_over_depth(const Background& background) {
  const Zone zone = background.convection_zone();
  return std::numbers::pi * zone.middle() / zone.depth();
}

}  // namespace

double expected_rossby_number(const Background& background) {
  const double rate = background.star().rotation_rate;
  return rate > 0 ? 1 / (2 * rate * background.turnover_time()) : never;
}

// If the Coriolis force, inertia and buoyancy balance, a column is Ro^(3/5) of the depth wide.
double latitudes_for_rotation(const Background& background) {
  return half_circle_over_depth(background) / std::pow(expected_rossby_number(background), 0.6);
}

double latitudes_for_depth(const Background& background) {
  return cells_across_depth * half_circle_over_depth(background);
}

std::vector<std::string> describe_limits(const Background& background, int latitudes) {
  std::vector<std::string> lines;
  describe_cuts(background, lines);
  const MachNumber mach = fastest_flow(background);
  if (mach.value > highest_mach_number) {
    lines.push_back(fmt::format(
        "Warning: the Mach number reaches about {:.2g}, at {:.3g} R, and the anelastic equations "
        "hold only below {:g} or so. {}",
        mach.value, mach.radius / background.star().table.taken.model_radius, highest_mach_number,
        background.forcing().driving.boost > 1
            ? "Lower forcing.luminosity_boost"
            : "A lower star.table.top leaves the fastest part out"));
  }
  if (const double needed = latitudes_for_depth(background); needed > latitudes) {
    lines.push_back(
        fmt::format("Warning: the zone is too thin for the grid. Cells as wide as it is deep need "
                    "grid.latitude: {:.0f} or more, so the run will show flatter ones",
                    std::ceil(needed)));
  }
  describe_rotation(background, latitudes, mach.value, lines);
  return lines;
}

}  // namespace stiles
