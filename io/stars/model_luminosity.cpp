#include "io/stars/model_luminosity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/stars/convection_zone.hpp"
#include "io/stars/differences.hpp"
#include "io/stars/matter.hpp"
#include "physics/model.hpp"

namespace stiles {
namespace {

using Column = StellarModel::Column;

/// `formula` of the density, the temperature, and the mass fractions of hydrogen and metals.
Column of_matter(const StellarModel& model, double (*formula)(double, double, double, double)) {
  return at_each_point(model, [&](std::size_t n) {
    return formula(model.density[n], model.temperature[n],
                   model.hydrogen.empty() ? 0.7 : model.hydrogen[n],
                   model.metals.empty() ? 0.02 : model.metals[n]);
  });
}

/// That of a black body, if the model reaches its photosphere: no deeper is it so thin, or cooler
/// than any star's surface.
double luminosity_of_surface(const StellarModel& model) {
  const double radius = model.surface_radius;
  const double temperature = value_at(model.radius, model.temperature, radius);
  const bool reaches = model.radius.back() >= radius * (1 - 1e-6) && temperature < 5e4 &&
                       value_at(model.radius, model.density, radius) < 3e-6;
  return reaches ? black_body_luminosity(radius, temperature) : 0;
}

double total_luminosity(StellarModel& model, double otherwise) {
  if (model.total_luminosity > 0) return model.total_luminosity;
  if (const double luminosity = luminosity_of_surface(model); luminosity > 0) {
    model.notes.push_back(
        fmt::format("The file states no luminosity, so it is estimated as {:.4g} Lsun, that of a "
                    "black body with its temperature at R",
                    luminosity / solar_luminosity));
    return luminosity;
  }
  if (!model.convective_luminosity.empty()) return std::ranges::max(model.convective_luminosity);
  if (otherwise > 0) return otherwise;
  model.refuse(
      "it has no luminosity, in its header or as a column L; give the one that convection must "
      "carry, as in --set forcing.luminosity=1Lsun");
}

/// The burning gives what it can. The rest comes from an even loss of entropy, and so goes as T.
Column spread_luminosity(StellarModel& model, double total) {
  const bool has_rates = !model.nuclear_heat.empty();
  const Column burning =
      over_mass(model, has_rates ? model.nuclear_heat : of_matter(model, rough_nuclear_heat));
  const Column cooling = over_mass(model, model.temperature);
  // The rough rates may be too low by this much.
  const double share = std::clamp((has_rates ? 1 : 2) * burning.back() / total, 0.0, 1.0);
  model.notes.push_back(fmt::format(
      "The file has no column of the luminosity, so it is estimated from the total: {:.0f}% from "
      "burning, at {} rates, and the rest from contraction and cooling",
      100 * share, has_rates ? "the file's" : "textbook"));
  return at_each_point(model, [&](std::size_t n) {
    return total * ((share > 0 ? share * burning[n] / burning.back() : 0) +
                    (1 - share) * cooling[n] / cooling.back());
  });
}

/// The share of the luminosity that diffuses through matter of this opacity.
Column diffusing_share(const StellarModel& model, const Column& opacity) {
  const Column nabla = temperature_gradient(model);
  const Column pressure = pressure_of(model);
  return at_each_point(model, [&](std::size_t n) {
    const double flux = 16 * stefan_boltzmann * std::pow(model.temperature[n], 4) * nabla[n] *
                        model.gravity[n] / (3 * opacity[n] * pressure[n]);
    return 4 * std::numbers::pi * std::pow(model.radius[n], 2) * flux / model.luminosity[n];
  });
}

/// Where the rough opacity leaves little to convection, as beside a conducting core, the share
/// falls from each edge as the pressure changes.
void fall_from_edges(const StellarModel& model, const ModelZone& zone, Column& share) {
  const Column pressure = pressure_of(model);
  for (std::size_t n = zone.first; n <= zone.last; ++n) {
    share[n] = std::max(zone.is_core ? 0 : pressure[n] / pressure[zone.first],
                        zone.has_top ? pressure[zone.last] / pressure[n] : 0);
  }
}

/// A rough opacity gives the share's shape. Its size follows from the edges of each zone, where
/// radiation carries everything. Cool edges do not count, as the formula fails there.
Column estimated_share(StellarModel& model) {
  const Column rough = diffusing_share(model, of_matter(model, rough_opacity));
  Column share = rough;
  for (const ModelZone& zone : convection_zones(model)) {
    const auto error_at = [&](bool is_edge, std::size_t n) {
      return is_edge && rough[n] > 0 ? std::log(rough[n]) : NAN;
    };
    const auto [first, last] = std::pair(zone.first, zone.last);
    double below = error_at(!zone.is_core, first);
    double above = error_at(zone.has_top && model.temperature[last] > 1e5, last);
    if (std::isnan(below)) below = std::isnan(above) ? 0 : above;
    if (std::isnan(above)) above = below;
    for (std::size_t n = first; n <= last && first < last; ++n) {
      const double part =
          (model.radius[n] - model.radius[first]) / (model.radius[last] - model.radius[first]);
      share[n] /= std::exp(std::lerp(below, above, part));
    }
    const auto leaves_little = [&](double part) {
      const double r = std::lerp(zone.base, zone.top, part) * model.surface_radius;
      return !(value_at(model.radius, share, r) < 0.95);
    };
    if (std::ranges::none_of(std::array{0.3, 0.5, 0.7}, leaves_little)) continue;
    fall_from_edges(model, zone, share);
    if (zone.depth() < 0.02 * zone.top) continue;
    model.notes.push_back(fmt::format(
        "Warning: that opacity does not explain the zone from {:.4f} to {:.4f} R, so radiation's "
        "share is taken to fall by e in each pressure scale height from its edges",
        zone.base, zone.top));
  }
  return share;
}

Column radiative_share(StellarModel& model) {
  const StellarModel& m = model;
  const auto note = [&](const char* source) {
    model.notes.push_back(fmt::format("What radiation carries is {}", source));
  };
  if (!m.radiative_share.empty()) return m.radiative_share;
  if (!m.nabla_radiative.empty()) {
    note("the luminosity times ∇/∇_rad");
    const Column nabla =
        m.nabla.empty() && !m.nabla_ad.empty() ? m.nabla_ad : temperature_gradient(m);
    return at_each_point(m, [&](std::size_t n) { return nabla[n] / m.nabla_radiative[n]; });
  }
  if (!m.opacity.empty()) {
    note("from the file's opacity and temperature gradient");
    return diffusing_share(m, m.opacity);
  }
  note(
      "estimated from Kramers' opacity and electron scattering, scaled to be all of the "
      "luminosity at a zone's edge, as the file has no opacity or ∇_rad");
  return estimated_share(model);
}

}  // namespace

void find_luminosities(StellarModel& model, double otherwise) {
  if (model.luminosity.empty())
    model.luminosity = spread_luminosity(model, total_luminosity(model, otherwise));
  Column carried = model.convective_luminosity;
  if (carried.empty()) {
    const Column share = radiative_share(model);
    carried = at_each_point(model, [&](std::size_t n) {
      return model.luminosity[n] * (1 - std::clamp(share[n], 0.0, 1.0));
    });
  }
  model.convective_luminosity.assign(carried.size(), 0);
  for (const ModelZone& zone : convection_zones(model)) {
    for (std::size_t n = zone.first; n <= zone.last; ++n)
      model.convective_luminosity[n] = carried[n] > 0 ? carried[n] : 0;
  }
}

}  // namespace stiles
