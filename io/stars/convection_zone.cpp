#include "io/stars/convection_zone.hpp"

#include <cmath>

namespace stiles {
namespace {

/// N² r/g is about 1 in a radiative zone, and below this one counts as neutral.
constexpr double neutral_discriminant = 1e-4;
/// A stable gap whose entropy rises by less than this many c_p is noise within one zone.
constexpr double least_barrier = 1e-3;

}  // namespace

std::vector<ModelZone> convection_zones(const StellarModel& model) {
  std::vector<ModelZone> zones;
  double barrier = 0;
  for (std::size_t n = 0; n < model.radius.size(); ++n) {
    const double r = model.radius[n];
    const double x = r / model.surface_radius;
    const double discriminant = model.likely_n2[n] * r / model.gravity[n];
    if (discriminant >= neutral_discriminant) {
      if (n > 0) barrier += discriminant * std::log(r / model.radius[n - 1]);
      continue;
    }
    if (zones.empty() || barrier > least_barrier) {
      const bool is_core = n == 0 || (x < 0.05 && model.density[n] > 0.95 * model.density[0]);
      zones.push_back({.base = x, .has_base = n > 0, .is_core = is_core, .first = n});
    }
    zones.back().top = x;
    zones.back().last = n;
    zones.back().has_top = n + 1 < model.radius.size();
    barrier = 0;
  }
  // Towards the centre, N² r/g vanishes in any star, and the density with it is uniform.
  std::erase_if(zones, [&](const ModelZone& zone) {
    return zone.top < 0.05 && model.density[zone.last] > 0.98 * model.density.front();
  });
  return zones;
}

}  // namespace stiles
