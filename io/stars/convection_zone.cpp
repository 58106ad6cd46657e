#include "io/stars/convection_zone.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace stiles {
namespace {

/// N² r/g is about 1 in a radiative zone, and below this one counts as neutral.
constexpr double neutral_discriminant = 1e-4;
/// A stable gap whose entropy rises by less than this many c_p is noise within one zone.
constexpr double least_barrier = 1e-3;

/// In fractions of the radius.
struct ModelZone {
  double base;
  double top;
  bool has_base;  ///< or else it goes on to the model's innermost point
};

std::vector<ModelZone> convection_zones(const StellarModel& model) {
  std::vector<ModelZone> zones;
  double barrier = 0;
  for (std::size_t n = 0; n < model.radius.size(); ++n) {
    const double r = model.radius[n];
    const double x = r / model.surface_radius;
    const double discriminant = model.n2[n] * r / model.gravity[n];
    if (discriminant >= neutral_discriminant) {
      if (n > 0) barrier += discriminant * std::log(r / model.radius[n - 1]);
      continue;
    }
    if (zones.empty() || barrier > least_barrier) zones.push_back({x, x, n > 0});
    zones.back().top = x;
    barrier = 0;
  }
  // Towards the centre, N² r/g vanishes in any star.
  std::erase_if(zones, [](const ModelZone& zone) { return zone.top < 0.01; });
  return zones;
}

void require_within(const StellarModel& model, const char* key, double x) {
  const double low = model.radius.front() / model.surface_radius;
  const double high = model.radius.back() / model.surface_radius;
  // Enough for printed digits, and for a polytrope's point on the wall.
  constexpr double slack = 1e-5;
  if (x >= low - slack && x <= high + slack) return;
  model.refuse(fmt::format(
      "star.table.{} is {:g}, outside the model, which reaches from {:.6g} to {:.6g} of its radius",
      key, x, low, high));
}

}  // namespace

double find_convection_base(const StellarModel& model, const StarTable& table) {
  require_within(model, "top", table.top);
  if (table.bottom > 0) require_within(model, "bottom", table.bottom);
  const auto need_bottom = [&](const char* why) {
    if (table.bottom == 0) model.refuse(fmt::format("{}; give star.table.bottom", why));
    return 0.0;
  };
  if (model.n2.empty())
    return need_bottom(
        "it has neither N² nor other columns that show the base of its convection zone");

  const std::vector<ModelZone> zones = convection_zones(model);
  const double top = std::min(table.top, model.radius.back() / model.surface_radius);
  const auto zone = std::ranges::find_if(
      zones, [&](const ModelZone& one) { return one.base < top && top <= one.top; });
  if (zone != zones.end()) {
    return zone->has_base ? zone->base : need_bottom("it convects down to its innermost point");
  }
  std::vector<std::string> spans;
  for (const ModelZone& one : zones) {
    if (one.top - one.base > 1e-3)
      spans.push_back(fmt::format("from {:.4f} to {:.4f}", one.base, one.top));
  }
  model.refuse(fmt::format(
      "it has no convective envelope at star.table.top, {:g} of its radius; {}", table.top,
      spans.empty()
          ? "it has no convection zone at all"
          : fmt::format("it convects only {}. The top of the shell must lie in such a zone",
                        fmt::join(spans, " and "))));
}

}  // namespace stiles
