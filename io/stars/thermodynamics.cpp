#include "io/stars/thermodynamics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/stars/convection_zone.hpp"

namespace stiles {
namespace {

using Column = StellarModel::Column;

/// Fills an empty `target` with the formula's values at the columns given, if all are there.
template <class Formula, class... Columns>
void derive(Column& target, const Formula& formula, const Columns&... columns) {
  if (!target.empty() || (columns.empty() || ...)) return;
  for (std::size_t n = 0; n < std::min({columns.size()...}); ++n)
    target.push_back(formula(columns[n]...));
  if (!std::ranges::all_of(target, [](double value) { return std::isfinite(value); }))
    target.clear();
}

double ratio(double top, double bottom) { return top / bottom; }

/// The median, over the radii that convect, of c_p/δ over that of an adiabat, which is g/|dT/dr|.
double against_adiabat(const StellarModel& model, const Column& heat_capacity_over_delta) {
  const auto at = [&](const Column& values, double x) {
    return value_at(model.radius, values, x * model.surface_radius);
  };
  constexpr double step = 0.005;
  Column ratios;
  for (const ModelZone& zone : convection_zones(model)) {
    for (int n = 1; zone.base + (n + 1) * step < zone.top; ++n) {
      const double x = zone.base + n * step;
      const double fall = (at(model.temperature, x - step) - at(model.temperature, x + step)) /
                          (2 * step * model.surface_radius);
      ratios.push_back(at(heat_capacity_over_delta, x) * fall / at(model.gravity, x));
    }
  }
  if (ratios.empty()) return 1;
  std::ranges::sort(ratios);
  const double median = ratios[ratios.size() / 2];
  return median > 0 ? median : 1;
}

}  // namespace

// With b = P/(ρT): δ = χ_T/χ_ρ, Γ₃ − 1 = bχ_T/c_v, Γ₁ = χ_ρ + χ_T(Γ₃ − 1) = χ_ρ c_p/c_v, and
// ∇_ad = (Γ₃ − 1)/Γ₁ = bδ/c_p.
void relate_thermodynamics(StellarModel& model) {
  StellarModel& m = model;
  const auto from_gradient = [](double p, double rho, double t, double nabla_ad) {
    return p / (rho * t * nabla_ad);
  };
  const auto find_buoyancy = [&] {
    derive(m.heat_capacity_over_delta, ratio, m.heat_capacity, m.delta);
    derive(m.heat_capacity_over_delta, from_gradient, m.pressure, m.density, m.temperature,
           m.nabla_ad);
  };
  find_buoyancy();

  Column b;
  derive(
      b, [](double p, double rho, double t) { return p / (rho * t); }, m.pressure, m.density,
      m.temperature);
  const Column& chi_t = m.chi_temperature;
  const Column& chi_rho = m.chi_density;
  const Column& c_v = m.heat_capacity_v;
  derive(
      m.gamma_1, [](double c, double rho, double p) { return c * c * rho / p; }, m.sound_speed,
      m.density, m.pressure);
  derive(
      m.chi_density, [](double gamma, double v, double p) { return gamma * v / p; }, m.gamma_1, c_v,
      m.heat_capacity);
  derive(
      m.chi_temperature,
      [](double p, double v, double rho, double gas) { return std::sqrt((p - v) * rho / gas); },
      m.heat_capacity, c_v, chi_rho, b);
  derive(m.delta, ratio, chi_t, chi_rho);
  derive(m.gamma_3, [](double gas, double t, double v) { return 1 + gas * t / v; }, b, chi_t, c_v);
  derive(
      m.gamma_3, [](double gamma, double rho, double t) { return 1 + (gamma - rho) / t; },
      m.gamma_1, chi_rho, chi_t);
  derive(
      m.gamma_1, [](double rho, double t, double gamma) { return rho + t * (gamma - 1); }, chi_rho,
      chi_t, m.gamma_3);
  derive(
      m.nabla_ad, [](double third, double first) { return (third - 1) / first; }, m.gamma_3,
      m.gamma_1);
  find_buoyancy();
  derive(m.nabla_ad, ratio, b, m.heat_capacity_over_delta);
  derive(m.delta, ratio, m.heat_capacity, m.heat_capacity_over_delta);
  derive(
      m.gamma_1, [](double rho, double t, double nabla) { return rho / (1 - t * nabla); }, chi_rho,
      chi_t, m.nabla_ad);
}

void guess_buoyancy(StellarModel& model, const ModelHints& hints) {
  StellarModel& m = model;
  if (m.heat_capacity.empty() && hints.heat_capacity > 0) {
    m.heat_capacity_over_delta.assign(m.radius.size(), hints.heat_capacity);
    m.notes.emplace_back(
        "The file has no c_p or ∇_ad, so the buoyancy is g over star.heat_capacity");
    return;
  }
  const bool has_c_p = !m.heat_capacity.empty();
  Column guess = m.heat_capacity;
  derive(
      guess,
      [](double p, double rho, double t, double gamma) { return p / (rho * t * (1 - 1 / gamma)); },
      m.pressure, m.density, m.temperature, m.gamma_1);
  const std::string adiabat = "the buoyancy is that of an adiabat with its temperature";
  if (guess.empty()) return m.notes.push_back("The file has no c_p, ∇_ad or Γ₁, so " + adiabat);

  const char* const lack = has_c_p ? "The file has no δ or ∇_ad" : "The file has no c_p or ∇_ad";
  const char* const kind = has_c_p ? "g/c_p" : "that of an ideal gas with its Γ₁";
  // Degenerate matter and radiation are far from an ideal gas, and ionisation is not.
  constexpr double widest = 0.15;
  if (const double factor = against_adiabat(m, guess); std::abs(std::log(factor)) > widest) {
    m.notes.push_back(fmt::format("{}, so {}; {} would be {:.3g} times as strong", lack, adiabat,
                                  kind, 1 / factor));
  } else {
    m.heat_capacity_over_delta = guess;
    m.notes.push_back(fmt::format("{}, so the buoyancy is {}", lack, kind));
  }
}

}  // namespace stiles
