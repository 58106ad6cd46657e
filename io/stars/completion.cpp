#include "io/stars/completion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "io/stars/differences.hpp"
#include "io/stars/model_luminosity.hpp"
#include "io/stars/stratification.hpp"
#include "io/stars/thermodynamics.hpp"
#include "spectral/radial.hpp"

namespace stiles {
namespace {

using Column = StellarModel::Column;

/// −(1/ρ) dP/dr, in the units of the model's radii.
Column hydrostatic_gravity(const StellarModel& model) {
  const Column log_pressure = logarithm_of(model.pressure);
  return at_each_point(model, [&](std::size_t n) {
    const Range near =
        stencil_around(static_cast<int>(n), 5, static_cast<int>(model.radius.size()));
    const Column weights = difference_weights(
        std::span(model.radius).subspan(near.begin, near.size()), model.radius[n], 1);
    double slope = 0;
    for (int m = near.begin; m < near.end; ++m)
      slope += weights[m - near.begin] * (log_pressure[m] - log_pressure[n]);
    return -slope * model.pressure[n] / model.density[n];
  });
}

/// In fractions x, hydrostatic balance is −(1/ρ) dP/dx = G R² ∫ 4πρx² dx / x², which gives R. Zero
/// unless the table is of a whole star that holds itself together: the quartiles of its
/// points' radii must agree to `spread`.
double radius_from_balance(const StellarModel& model, double spread) {
  const Column& x = model.radius;
  if (model.pressure.empty() || x.front() > 0.05) return 0;
  const Column pull = hydrostatic_gravity(model);
  const auto shell = [&](std::size_t n) {
    return 4 * std::numbers::pi * model.density[n] * x[n] * x[n];
  };
  Column estimates;
  double mass = shell(0) * x[0] / 3;
  for (std::size_t n = 1; n < x.size() && x[n] < 0.9; ++n) {
    mass += (shell(n - 1) + shell(n)) / 2 * (x[n] - x[n - 1]);
    if (x[n] > 0.3 && pull[n] > 0)
      estimates.push_back(x[n] * std::sqrt(pull[n] / (model.gravitational_constant * mass)));
  }
  if (estimates.size() < 4) return 0;
  std::ranges::sort(estimates);
  const std::size_t quarter = estimates.size() / 4;
  return estimates[3 * quarter] < (1 + spread) * estimates[quarter] ? estimates[2 * quarter] : 0;
}

/// Where the temperature would vanish if it went on falling in line with 1/r, as in a polytrope,
/// over the outermost radius. 0 if it never would.
double extrapolated_surface(const StellarModel& model) {
  const double outermost = model.radius.back();
  const double inner = std::max(0.99 * outermost, model.radius.front());
  const double top = model.temperature.back();
  const double slope =
      (value_at(model.radius, model.temperature, inner) - top) / (outermost / inner - 1);
  return slope > top ? 1 / (1 - top / slope) : 0;
}

/// For radii that are small numbers without a unit, and do not end at 1. They are fractions if the
/// surface seems to lie at 1.
void find_radius_unit(StellarModel& model) {
  const double last = model.radius.back();
  model.radius_unit = StellarModel::RadiusUnit::surface;
  if (last < 1 && std::abs(last * extrapolated_surface(model) - 1) < (1 - last) / 2) return;
  for (double& r : model.radius) r /= last;
  const double outermost = radius_from_balance(model, 0.05);
  if (outermost == 0) {
    model.refuse(
        fmt::format("its radii end at {:g}, so they are not in cm; name the column r/R, or give "
                    "its unit as in r [Rsun]",
                    last));
  }
  for (double& r : model.radius) r *= outermost;
  model.radius_unit = StellarModel::RadiusUnit::cm;
  model.notes.push_back(fmt::format(
      "The file's radii have no unit; hydrostatic balance makes it {:.5g} cm", outermost / last));
}

void warn_if_short(StellarModel& model) {
  const double surface = extrapolated_surface(model);
  if (surface > 0 && surface < 1.005) return;
  model.notes.push_back(fmt::format(
      "Warning: the table seems to stop below the surface{}, so every r/R is of its outermost "
      "point; give the star's radius as star.radius",
      surface > 0 ? fmt::format(", which may lie near {:.4g} cm", surface * model.radius.back())
                  : ""));
}

void find_radius(StellarModel& model, const ModelHints& hints) {
  if (model.surface_radius > 0) return;
  if (model.radius_unit == StellarModel::RadiusUnit::unknown) find_radius_unit(model);
  double& radius = model.surface_radius;
  const char* source = "star.radius";
  radius = hints.radius;
  if (model.radius_unit == StellarModel::RadiusUnit::cm) {
    if (radius == 0) {
      std::tie(radius, source) = std::pair(model.radius.back(), "its outermost point");
      warn_if_short(model);
    }
  } else {
    double balanced = radius_from_balance(model, 0.002);
    // A table of few digits still beats having nothing.
    if (balanced == 0 && radius == 0 && hints.inherited_radius == 0)
      balanced = radius_from_balance(model, 0.05);
    if (balanced > 0 && std::abs(radius / balanced - 1) > 1e-3) {
      std::tie(radius, source) = std::pair(balanced, "hydrostatic balance");
    }
    if (radius == 0) radius = hints.inherited_radius;
    if (radius == 0) model.refuse("it gives only r/R; give R as star.radius");
    for (double& r : model.radius) r *= radius;
  }
  model.notes.push_back(
      fmt::format("The file does not state its radius, which is taken from {}", source));
}

Column gravity_of(const StellarModel& model, const Column& mass) {
  return at_each_point(model, [&](std::size_t n) {
    return model.gravitational_constant * mass[n] / std::pow(model.radius[n], 2);
  });
}

/// That of the model's own density; nothing unless it reaches the centre.
Column own_gravity(const StellarModel& model) {
  if (model.radius.front() > 0.05 * model.radius.back()) return {};
  return gravity_of(model, over_mass(model, Column(model.radius.size(), 1)));
}

/// A column in other units than those assumed shows as a star that is out of balance.
void warn_if_unbalanced(StellarModel& model, const Column& other_gravity) {
  if (other_gravity.empty()) return;
  Column ratios =
      at_each_point(model, [&](std::size_t n) { return other_gravity[n] / model.gravity[n]; });
  std::erase_if(ratios, [](double ratio) { return std::isnan(ratio); });
  if (ratios.empty()) return;
  std::ranges::sort(ratios);
  const double median = ratios[ratios.size() / 2];
  if (median > 0.5 && median < 2) return;
  model.notes.push_back(
      fmt::format("Warning: the model misses hydrostatic balance by a factor of {:.3g}; a column "
                  "that is not in cgs units needs them after its name, as in P [GPa]",
                  std::max(median, 1 / median)));
}

/// Whether a gravity from differences scatters about that of the density by more than 0.5%.
bool is_noisy(const StellarModel& model, const Column& own) {
  std::size_t close = 0;
  std::size_t near = 0;
  for (std::size_t n = 0; n < own.size(); ++n) {
    const double miss = std::abs(model.gravity[n] / own[n] - 1);
    close += miss < 0.005 ? 1 : 0;
    near += miss < 0.1 ? 1 : 0;
  }
  return 2 * near > own.size() && 4 * close < 3 * near;
}

void find_gravity(StellarModel& model, const ModelHints& hints) {
  if (model.gravity.empty() && !model.mass.empty()) model.gravity = gravity_of(model, model.mass);
  if (!model.gravity.empty()) {
    if (!model.pressure.empty()) warn_if_unbalanced(model, hydrostatic_gravity(model));
  } else if (!model.pressure.empty()) {
    model.gravity = hydrostatic_gravity(model);
    const Column own = own_gravity(model);
    warn_if_unbalanced(model, own);
    const bool takes_own = hints.needs_luminosity && is_noisy(model, own);
    if (takes_own) model.gravity = own;
    model.notes.push_back(fmt::format("The file has no mass or gravity, so gravity is from {}",
                                      takes_own ? "its density" : "hydrostatic balance"));
  } else {
    model.gravity = own_gravity(model);
    if (model.gravity.empty()) {
      model.refuse(
          "it lacks a column for gravity, for the mass within r in g, or for pressure; one is "
          "needed");
    }
    model.notes.emplace_back("The file has no mass or gravity, so gravity is from its density");
  }
}

}  // namespace

void complete_model(StellarModel& model, const ModelHints& hints) {
  if (model.gravitational_constant == 0)
    model.gravitational_constant = hints.gravitational_constant;
  find_radius(model, hints);
  find_gravity(model, hints);
  const bool has_gamma_1 = !model.gamma_1.empty();
  relate_thermodynamics(model);
  find_stratification(model, hints, has_gamma_1);
  if (model.heat_capacity_over_delta.empty()) guess_buoyancy(model, hints);
  if (hints.needs_luminosity) find_luminosities(model, hints.luminosity);
}

}  // namespace stiles
