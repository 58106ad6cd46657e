#include "io/config/star_keys.hpp"

#include <algorithm>
#include <cmath>

#include "io/config/table_keys.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

bool has_finite_background(const Config& config) {
  const Background& background = config.background;
  const auto finite_at = [&](double r) {
    return std::isnormal(background.density(r)) && std::isnormal(background.temperature(r)) &&
           std::isnormal(background.gravity(r)) &&
           std::isfinite(background.ambient_entropy_gradient(r));
  };
  return finite_at(config.star.inner_radius()) && finite_at(config.star.radius);
}

value::Binding entropy_drop(Forcing& forcing) {
  const value::Binding drop = value::number(forcing.entropy_drop, {}, {{"erg/g/K", 1}});
  const auto read = [&forcing, drop](const Setting& setting) {
    forcing.entropy_from_table = lower_case(trimmed(setting.text)) == "table";
    if (!forcing.entropy_from_table) drop.read(setting);
  };
  const auto write = [&forcing, drop] {
    return forcing.entropy_from_table ? "table" : drop.write();
  };
  return {drop.rule + ", or table", read, write};
}

std::vector<Key> polytrope_keys(Star& star) {
  using namespace value;
  return {
      {"star.radius", number(star.radius, above(0), {{"cm", 1}, {"Rsun", solar_radius}}),
       "Radius of the top of the shell."},
      {"star.mass", number(star.mass, above(0), {{"g", 1}, {"Msun", solar_mass}}),
       "Mass below the shell. It gives all the gravity, unless a table does."},
      {"star.aspect_ratio", number(star.aspect_ratio, above(0).below(1)),
       "Inner radius over outer radius."},
      {"star.rotation_rate", number(star.rotation_rate, at_least(0), {{"rad/s", 1}}),
       "Angular velocity of the frame."},
      {"star.inner_density", number(star.inner_density, above(0), {{"g/cm3", 1}}),
       "Background density at the bottom."},
      {"star.density_scale_heights", number(star.density_scale_heights, above(0)),
       "Natural logarithm of the density contrast across the shell."},
      {"star.polytropic_index", number(star.polytropic_index, above(0)), "Exponent n in ρ ∝ Tⁿ."},
      {"star.heat_capacity", number(star.heat_capacity, above(0), {{"erg/g/K", 1}}),
       "Specific heat at constant pressure. A table sets it to c_p/δ at the bottom."},
      {"star.gravitational_constant",
       number(star.gravitational_constant, above(0), {{"cm3/g/s2", 1}}), "Newton's constant."},
      {.name = "star.boussinesq",
       .value = boolean(star.boussinesq),
       .text =
           "The Boussinesq limit: the inner density throughout, and gravity in proportion to r.",
       .needs_explicit_dissipation = true},
  };
}

std::vector<Key> forcing_keys(Forcing& forcing, const Star& star) {
  using namespace value;
  StableLayer& layer = forcing.stable_layer;
  return {
      {"forcing.entropy_drop", entropy_drop(forcing),
       "Ambient entropy at the base of the convecting part less that at the top: 0 is neutral, "
       "negative is stable. With `table`, the ambient entropy is the model's own."},
      {"forcing.cooling_time",
       duration(forcing.cooling_time, above(0), star).or_word("none", forcing.cooling_time, never),
       "Time in which the entropy perturbation relaxes to zero."},
      {"forcing.stable_layer.top",
       number(layer.edge, above(0).below(1)).or_word("none", layer.edge, 0),
       "Top of a stable layer beneath the convection, as a fraction of star.radius."},
      {"forcing.stable_layer.width",
       number(layer.width, above(0).below(1)).or_word("auto", layer.width, 0),
       "N² rises from zero at the layer's top to its full value this much lower. Auto is a tenth "
       "of the shell's depth, or a table's own rise."},
      {"forcing.stable_layer.buoyancy_frequency",
       number(layer.buoyancy_frequency, above(0), {{"1/s", 1}, {"rad/s", 1}})
           .or_word("none", layer.buoyancy_frequency, never),
       "The layer's full N; with a table, the largest that is kept."},
  };
}

}  // namespace

std::vector<Key> star_keys(Config& config) {
  std::vector<Key> keys = polytrope_keys(config.star);
  for (const auto& more :
       {table_keys(config.star.table), forcing_keys(config.forcing, config.star)}) {
    keys.insert(keys.end(), more.begin(), more.end());
  }
  return keys;
}

void settle_star_settings(Settings& settings) {
  settle_table(settings);
  const auto frequency = settings.find("forcing.stable_layer.buoyancy_frequency");
  const bool has_layer = settings.contains("forcing.stable_layer.top") ||
                         (settings.contains("star.table.taken.n2") &&
                          settings.at("star.table.taken.n2").items != std::vector<std::string>{});
  if (!has_layer && frequency != settings.end() && lower_case(frequency->second.text) != "none") {
    frequency->second.refuse(frequency->first, "needs forcing.stable_layer.top");
  }
}

std::optional<Conflict> find_star_conflict(const Config& config) {
  if (const Forcing& used = config.background.forcing();
      config.forcing.entropy_from_table && !(used.entropy_from_table && used.entropy_drop > 0)) {
    return Conflict{{"forcing.entropy_drop"},
                    "needs a star.table whose file gives N², and a negative one in the convection "
                    "zone; give a number"};
  }
  if (const StableLayer& layer = config.forcing.stable_layer; layer.edge > 0) {
    if (layer.edge <= config.star.aspect_ratio) {
      return Conflict{
          {"forcing.stable_layer.top", "star.aspect_ratio"},
          "forcing.stable_layer.top must lie above the bottom of the shell, star.aspect_ratio"};
    }
    if (layer.buoyancy_frequency == never) {
      return Conflict{{"forcing.stable_layer.top", "forcing.stable_layer.buoyancy_frequency"},
                      "a stable layer needs forcing.stable_layer.buoyancy_frequency"};
    }
  }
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
