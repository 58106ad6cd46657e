#include "io/config/star_keys.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/config/forcing_keys.hpp"
#include "io/config/table_keys.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

bool has_finite_background(const Config& config) {
  const Background& background = config.background;
  const auto finite_at = [&](double r) {
    return std::isnormal(background.density(r)) && std::isnormal(background.temperature(r)) &&
           (r == 0 || std::isnormal(background.gravity(r))) &&
           std::isfinite(background.ambient_entropy_gradient(r));
  };
  return finite_at(config.star.inner_radius()) && finite_at(config.star.radius);
}

std::vector<Key> polytrope_keys(Star& star) {
  using namespace value;
  return {
      {"star.radius", number(star.radius, above(0), {{"cm", 1}, {"Rsun", solar_radius}}),
       "Radius of the top of the shell."},
      {"star.mass", number(star.mass, above(0), {{"g", 1}, {"Msun", solar_mass}}),
       "Mass below the shell. It gives all the gravity, unless a table does."},
      {"star.aspect_ratio", number(star.aspect_ratio, at_least(0).below(1)),
       "Inner radius over outer radius. 0 is a [full sphere](sphere.md), for the spectral solver."},
      {"star.rotation_rate", number(star.rotation_rate, at_least(0), {{"rad/s", 1}}),
       "Angular velocity of the frame."},
      {.name = "star.rotation_period",
       .value = {"a time above 0, in s, min, h, d or yr, or none", [](const Setting&) {},
                 [] { return "that of the rate"; }},
       .text = "Another way to give star.rotation_rate.",
       .written = false},
      {"star.inner_density", number(star.inner_density, above(0), {{"g/cm3", 1}}),
       "Background density at the bottom."},
      {"star.density_scale_heights", number(star.density_scale_heights, above(0)),
       "Natural logarithm of the density contrast across the shell."},
      {"star.polytropic_index", number(star.polytropic_index, above(0)), "Exponent n in ρ ∝ Tⁿ."},
      {"star.heat_capacity", number(star.heat_capacity, above(0), {{"erg/g/K", 1}}),
       "Specific heat at constant pressure. A table sets it to c_p/δ at the bottom."},
      {"star.gravitational_constant",
       number(star.gravitational_constant, above(0), {{"cm3/g/s2", 1}}), "Newton's constant."},
      {"star.gravity", choice(star.gravity, {"auto", "point_mass", "lane_emden"}),
       "A polytrope lies above a point mass, or is a Lane–Emden one, as auto makes a full sphere. "
       "star.mass is then all that lies within star.radius, and sets star.inner_density."},
      {.name = "star.boussinesq",
       .value = boolean(star.boussinesq),
       .text =
           "The Boussinesq limit: the inner density throughout, and gravity in proportion to r.",
       .needs_explicit_dissipation = true},
  };
}

}  // namespace

std::vector<Key> star_keys(Config& config) {
  std::vector<Key> keys = polytrope_keys(config.star);
  for (const auto& more : {table_keys(config.star.table), forcing_keys(config)}) {
    keys.insert(keys.end(), more.begin(), more.end());
  }
  return keys;
}

void settle_rotation(Settings& settings) {
  const auto given = settings.extract("star.rotation_period");
  if (given.empty()) return;
  Setting setting = given.mapped();
  double period = 0;
  value::read_setting(
      given.key(),
      value::number(period, value::above(0), clock_units()).or_word("none", period, never),
      setting);
  const auto rate = settings.find("star.rotation_rate");
  if (rate != settings.end() && rate->second.layer == setting.layer) {
    setting.refuse(given.key(), "says what star.rotation_rate says too; give one of them");
  }
  if (rate != settings.end() && rate->second.layer > setting.layer) return;
  setting.text = format_quantity(2 * std::numbers::pi / period);
  settings["star.rotation_rate"] = setting;
}

void settle_star_settings(Settings& settings) {
  settle_rotation(settings);
  settle_table(settings);
  require_layers_for_frequencies(settings);
}

std::optional<Conflict> find_star_conflict(const Config& config) {
  if (auto found = find_layer_conflict(config)) return found;
  if (!has_finite_background(config)) {
    return Conflict{{"star.density_scale_heights", "star.polytropic_index", "star.aspect_ratio",
                     "star.radius", "star.mass", "star.inner_density", "star.heat_capacity",
                     "star.gravitational_constant", "forcing.entropy_drop"},
                    "with the other keys of star, it must give a polytrope whose density, "
                    "temperature and gravity are finite and above 0"};
  }
  return {};
}

}  // namespace stiles
