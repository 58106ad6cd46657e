#include "app/report/control_numbers.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

namespace stiles {

std::vector<std::string> describe_control_numbers(const Config& config) {
  const Background& background = config.background;
  const Star& star = config.star;
  const double depth = background.convection_zone().depth();
  const double middle = background.convection_zone().middle();
  const double drop = background.forcing().entropy_drop;
  const double acceleration = background.buoyancy(middle) * drop;
  const double spin = star.rotation_rate;

  std::vector<std::string> lines;
  const auto add = [&](const char* name, double value, const std::string& definition) {
    if (std::isfinite(value))
      lines.push_back(fmt::format("{}: {:.6g} = {}", name, value, definition));
  };
  if (drop > 0)
    add("Convective Rossby number", std::sqrt(acceleration / depth) / (2 * spin),
        "sqrt(g dS/(c_p d))/(2 Omega)");
  const double speed = background.is_driven() ? background.mixing_length_speed(middle) : 0;
  if (background.is_driven()) {
    add("Mixing-length Rossby number", speed / (2 * std::abs(spin) * depth),
        "u/(2 Omega d), with u^3 = F/rho and F = L/(4 pi r^2)");
  }
  std::string place = fmt::format(
      "Here d = {:.5g} cm is the depth of the convecting part, and the rest is at its middle",
      depth);
  if (config.has_explicit_dissipation()) {
    // That of convection cells as wide as they are deep.
    const int degree = static_cast<int>(std::lround(std::numbers::pi * middle / depth));
    const auto value_of = [&](const DissipationLaw& law) {
      if (law.depends_on_degree() && !place.ends_with(std::to_string(degree)))
        place += fmt::format(", at degree {}", degree);
      return law(middle / star.radius, degree);
    };
    const double nu = value_of(config.dissipation.viscosity);
    const double kappa = value_of(config.dissipation.diffusivity);
    const double per_gravity = acceleration * std::pow(depth, 3) / (nu * kappa);
    if (background.is_driven()) {
      add("Flux Rayleigh number",
          background.buoyancy(middle) * std::pow(speed, 3) * std::pow(depth, 4) /
              (background.temperature(middle) * nu * kappa * kappa),
          "g F d^4/(c_p rho T nu kappa^2)");
    } else if (star.boussinesq) {  // as in Christensen et al. 2001
      add("Rayleigh number", per_gravity * star.radius / middle, "g(top) dS d^3/(c_p nu kappa)");
    } else {  // as in Jones et al. 2011
      add("Rayleigh number", per_gravity * std::pow(middle / depth, 2),
          "G M d dS/(c_p nu kappa), with G M = g r^2");
    }
    add("Ekman number", nu / (spin * depth * depth), "nu/(Omega d^2)");
    add("Prandtl number", nu / kappa, "nu/kappa");
    if (config.magnetic.enabled)
      add("Magnetic Prandtl number", nu / value_of(config.dissipation.resistivity), "nu/eta");
  }
  if (!lines.empty()) lines.push_back(place);
  return lines;
}

}  // namespace stiles
