#include "io/config/config.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "io/config/config_keys.hpp"
#include "io/config/config_layers.hpp"
#include "io/config/forcing_keys.hpp"
#include "io/config/scalar_keys.hpp"
#include "io/config/sphere_keys.hpp"

namespace stiles {
namespace {

/// Whether `key` was only inherited, from below the layer that gave `choice`. Then the choice sets
/// the key aside, where otherwise the two would contradict each other.
bool overruled(const Settings& settings, const std::string& key, const std::string& choice) {
  return settings.contains(choice) && settings.at(key).layer < settings.at(choice).layer;
}

/// The name under which a key was given last, if at all. Its own wins within a layer.
std::optional<std::string> given_name(const Key& key, const Settings& settings) {
  std::optional<std::string> found;
  std::vector<std::string> names = key.former_names;
  names.push_back(key.name);
  for (const std::string& name : names) {
    if (settings.contains(name) && !(found && overruled(settings, name, *found))) found = name;
  }
  return found;
}

void read_key(const Key& key, const Config& config, const Settings& settings) {
  const std::optional<std::string> name = given_name(key, settings);
  if (!name) return;
  const Setting& setting = settings.at(*name);
  if (key.applies_to(config)) {
    read_setting(*name, key.value, setting);
  } else if (overruled(settings, *name, "solver")) {
    return;
  } else if (key.needs_explicit_dissipation) {
    if (overruled(settings, *name, "dissipation.explicit")) return;
    setting.refuse(*name,
                   "is a key of the spectral solver, but solver is mpdata, which takes it only "
                   "with dissipation.explicit: true");
  } else {
    setting.refuse(*name, fmt::format("is a key of the {} solver, but solver is {}",
                                      name_of(*key.solver), name_of(config.solver)));
  }
}

/// Joins the keys that share a former name and agree.
std::vector<Key> written_keys(Config& config) {
  std::vector<Key> keys = config_keys(config);
  std::erase_if(keys, [&](const Key& key) { return !key.applies_to(config) || !key.written; });
  for (std::size_t n = 0; n < keys.size(); ++n) {
    const Key key = keys[n];
    const auto shares = [&](const Key& other) { return other.former_names == key.former_names; };
    const auto differs = [&](const Key& other) {
      return shares(other) && other.value.write() != key.value.write();
    };
    if (key.former_names.empty() || std::ranges::count_if(keys, shares) < 2 ||
        std::ranges::any_of(keys, differs)) {
      continue;
    }
    keys[n].name = key.former_names.front();
    keys[n].former_names.clear();
    std::erase_if(keys, shares);
  }
  std::erase_if(keys, [&](const Key& key) { return is_for_missing_wall(key.name, config); });
  return keys;
}

/// Blames the key that was given last.
[[noreturn]] void refuse_conflict(const Conflict& conflict, const Settings& settings) {
  const Settings::value_type* blamed = nullptr;
  for (const std::string& key : conflict.keys) {
    const auto found = settings.find(key);
    if (found == settings.end()) continue;
    if (blamed == nullptr || found->second.layer > blamed->second.layer) blamed = &*found;
  }
  if (blamed == nullptr) throw InputError(conflict.rule);
  blamed->second.refuse(blamed->first, conflict.rule);
}

Config resolve_with_overrides(const Document& document, const std::vector<std::string>& overrides) {
  Settings top;
  for (const std::string& assignment : overrides) {
    for (const auto& [key, setting] : parse_override(assignment, config_key_names())) {
      top[key] = setting;
    }
  }
  return resolve_config(document, {top});
}

}  // namespace

Equations Config::equations() const {
  Equations result{background, dissipation, magnetic, tracers};
  result.magnetism.seed.number = initial.seed;
  if (has_explicit_dissipation()) return result;
  result.diffusion = Diffusion::none();
  for (Tracer& tracer : result.tracers) tracer.diffusivity = result.diffusion.diffusivity;
  return result;
}

twin::SpectralSetup Config::spectral_setup() const {
  twin::SpectralOptions options = spectral;
  options.symmetry = symmetry;
  options.stretch = stretch.strength;
  options.crowding = stretch.crowding;
  options.single_precision = numerics.precision == iles::Precision::single_precision;
  return {equations(), grid, star_stepping(), options, numerics.conserve_angular_momentum};
}

Mesh Config::mesh() const {
  return solver == SolverKind::spectral ? spectral_setup().mesh() : mpdata_setup().mesh();
}

Config resolve_config(const Document& document, const std::vector<Settings>& above) {
  Config config;
  Settings settings = stack_settings(document, above);
  config.tracers = named_tracers(settings);
  const std::vector<Key> keys = config_keys(config);
  const std::string stem = std::filesystem::path(document.origin).stem();
  settings.emplace("name", Setting{stem, {}, document.origin + " (named after the file)", {}});
  for (const bool deciding : {true, false}) {
    for (const Key& key : keys) {
      const bool decides = key.name == "solver" || key.name == "dissipation.explicit";
      if (decides == deciding) read_key(key, config, settings);
    }
  }

  const auto require_kind = [&](const std::string& key, auto& value, InitialKind kind,
                                const std::string& word) {
    if (config.initial.kind == kind || value.empty()) return;
    if (!overruled(settings, key, "initial.kind")) {
      settings.at(key).refuse(key, "needs initial.kind: " + word);
    }
    value.clear();
  };
  require_kind("initial.path", config.initial.path, InitialKind::file, "file");
  require_kind("initial.degrees", config.initial.degrees, InitialKind::harmonics, "harmonics");
  require_kind("initial.orders", config.initial.orders, InitialKind::harmonics, "harmonics");
  set_aside_for_luminosity(config.forcing, settings);
  settle_sphere(config, settings);
  config.build_background();
  default_by_luminosity(config, settings);
  follow_entropy(config, settings);
  if (const auto conflict = find_conflict(config)) refuse_conflict(*conflict, settings);
  return config;
}

Config load_config(const std::string& path_or_name, const std::vector<std::string>& overrides) {
  return resolve_with_overrides(find_config(path_or_name), overrides);
}

Config parse_config(const std::string& text, const std::string& origin,
                    const std::vector<std::string>& overrides) {
  return resolve_with_overrides({text, origin, {}}, overrides);
}

std::string to_yaml(const Config& config) {
  Config copy = config;
  std::string yaml;
  std::string previous;
  for (const Key& key : written_keys(copy)) {
    std::string indent;
    std::size_t start = 0;
    for (auto dot = key.name.find('.'); dot != std::string::npos; dot = key.name.find('.', start)) {
      if (!previous.starts_with(key.name.substr(0, dot + 1))) {
        yaml += fmt::format("{}{}:\n", indent, key.name.substr(start, dot - start));
      }
      indent += "  ";
      start = dot + 1;
    }
    yaml += fmt::format("{}{}: {}\n", indent, key.name.substr(start), key.value.write());
    previous = key.name;
  }
  return yaml;
}

}  // namespace stiles
