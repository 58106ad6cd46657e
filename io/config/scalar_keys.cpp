#include "io/config/scalar_keys.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "core/error.hpp"
#include "io/config/dissipation_keys.hpp"
#include "io/config/wall_keys.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

const std::string scalars_prefix = "scalars.";

/// What a run's files hold already, and the words that YAML does not read as text.
constexpr const char* taken_names =
    "entropy pressure time step dt radius latitude longitude bounds degree order equator_radius "
    "radius_bounds latitude_bounds longitude_bounds radius_weight latitude_weight density "
    "temperature gravity buoyancy ambient_entropy ambient_entropy_gradient relaxation_rate "
    "luminosity heating viscosity diffusivity resistivity entropy_entropy kinetic_flux "
    "poynting_flux kinetic momentum magnetic ambient unit headline mean nu kappa eta name null "
    "true false yes no on off";
constexpr std::array taken_prefixes{"u_r",      "u_theta", "u_phi",  "b_r",       "b_theta",
                                    "b_phi",    "emf_",    "state_", "tendency_", "advection_",
                                    "equator_", "mean_",   "axis"};

/// The names that a scalar gives to variables and columns.
std::vector<std::string> names_from(const std::string& name) {
  return {name,
          name + "_" + name,
          "ambient_" + name,
          "ambient_" + name + "_gradient",
          name + "_mean",
          name + "_rms",
          name + "_flux",
          name + "_buoyancy",
          name + "_diffusivity"};
}

/// Spreadsheets, and some readers of netCDF, do not tell the cases apart.
void claim_names(const std::string& name, const Setting& setting,
                 std::map<std::string, std::string>& owners) {
  const auto refuse = [&](const std::string& by) {
    throw InputError(fmt::format("{}: {}{}: this name is taken, {}; choose another", setting.place,
                                 scalars_prefix, name, by));
  };
  const std::string lower = lower_case(name);
  for (const char* prefix : taken_prefixes) {
    if (lower.starts_with(prefix)) refuse(fmt::format("as are all that begin with {}", prefix));
  }
  for (const std::string& made : names_from(lower)) {
    const auto [owner, is_new] = owners.emplace(made, "the scalar " + name);
    if (!is_new) refuse(fmt::format("since {} uses {}", owner->second, made));
  }
}

/// It is only ever read.
value::Binding enabled_binding() {
  return {"true or false", [](const Setting&) {}, [] { return "true"; }};
}

}  // namespace

std::vector<Tracer> named_tracers(const Settings& settings) {
  std::map<std::string, const Setting*> named;
  for (const auto& [key, setting] : settings) {
    if (!key.starts_with(scalars_prefix)) continue;
    named.emplace(split(key, '.').at(1), &setting);
  }
  std::map<std::string, std::string> owners;
  for (const std::string& name : split(taken_names, ' ')) owners[name] = "stiles itself";
  std::vector<Tracer> tracers;
  for (const auto& [name, setting] : named) {
    bool enabled = true;
    if (const auto given = settings.find(scalars_prefix + name + ".enabled");
        given != settings.end()) {
      value::read_setting(given->first, value::boolean(enabled), given->second);
    }
    if (!enabled) continue;
    claim_names(name, *setting, owners);
    tracers.push_back({name});
  }
  return tracers;
}

std::vector<Key> scalar_keys(Config& config) {
  using namespace value;
  std::vector<Key> keys;
  for (Tracer& tracer : config.tracers) {
    const std::string section = scalars_prefix + tracer.name;
    keys.insert(
        keys.end(),
        {{.name = section + ".enabled",
          .value = enabled_binding(),
          .text = "A [scalar](scalars.md) under a name of your own: letters, digits and "
                  "underscores. Any of its keys, or `NAME: {}`, adds it, and false drops one that "
                  "is inherited.",
          .written = false},
         {section + ".buoyancy", number(tracer.buoyancy),
          "The upward acceleration is this × g × the scalar."},
         {section + ".ambient_drop", number(tracer.ambient_drop),
          "Its ambient value at the base of the convecting part less that at the top, as "
          "forcing.entropy_drop is for the entropy."},
         {section + ".amplitude", number(config.initial.tracer_amplitudes[tracer.name]),
          "It starts with the entropy's noise or harmonics, at this amplitude.",
          OnResume::may_change}});
    const std::vector<Key> law =
        coefficient_keys(section + ".diffusivity", "κ", tracer.diffusivity);
    keys.insert(keys.end(), law.begin(), law.end());
    keys[keys.size() - law.size()].text +=
        " If none of these keys is given, all are the entropy's.";
    for (const auto& [side, wall] :
         {std::pair{"inner", &tracer.walls.inner}, {"outer", &tracer.walls.outer}}) {
      keys.push_back(
          {.name = section + ".walls." + side,
           .value = scalar_wall(*wall),
           .text = "Its condition at this wall. If it is not given, it is the entropy's.",
           .needs_explicit_dissipation = true});
    }
  }
  return keys;
}

void follow_entropy(Config& config, const Settings& settings) {
  if (!config.has_explicit_dissipation()) return;
  const Diffusion& entropy = config.dissipation;
  for (Tracer& tracer : config.tracers) {
    const std::string section = scalars_prefix + tracer.name;
    if (!gives_any(settings, section + ".diffusivity.")) tracer.diffusivity = entropy.diffusivity;
    if (!settings.contains(section + ".walls.inner"))
      tracer.walls.inner = entropy.entropy_walls.inner;
    if (!settings.contains(section + ".walls.outer"))
      tracer.walls.outer = entropy.entropy_walls.outer;
  }
}

std::optional<Conflict> find_scalar_conflict(const Config& config) {
  if (config.tracers.empty()) return {};
  const double middle = config.background.convection_zone().middle();
  for (const Scalar& scalar : config.equations().scalars()) {
    if (std::isfinite(scalar.buoyancy(middle) * scalar.ambient_gradient(middle))) continue;
    const std::string section = scalars_prefix + std::string(scalar.variable.name);
    return Conflict{{section + ".buoyancy", section + ".ambient_drop"},
                    "the scalar's buoyancy and ambient_drop must give a finite N²"};
  }
  return {};
}

}  // namespace stiles
