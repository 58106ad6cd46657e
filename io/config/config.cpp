#include "io/config/config.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "io/config/config_keys.hpp"
#include "io/config/config_layers.hpp"

namespace stiles {
namespace {

/// Whether `key` was only inherited, from below the layer that gave `choice`. Then the choice sets
/// the key aside, where otherwise the two would contradict each other.
bool overruled(const Settings& settings, const std::string& key, const std::string& choice) {
  return settings.contains(choice) && settings.at(key).layer < settings.at(choice).layer;
}

void read_key(const Key& key, const Config& config, const Settings& settings) {
  const Setting& setting = settings.at(key.name);
  if (key.applies_to(config)) {
    read_setting(key.name, key.value, setting);
  } else if (overruled(settings, key.name, "solver")) {
    return;
  } else if (key.needs_explicit_dissipation) {
    if (overruled(settings, key.name, "dissipation.explicit")) return;
    setting.refuse(key.name,
                   "is a key of the spectral solver, but solver is mpdata, which takes it only "
                   "with dissipation.explicit: true");
  } else {
    setting.refuse(key.name, fmt::format("is a key of the {} solver, but solver is {}",
                                         name_of(*key.solver), name_of(config.solver)));
  }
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

Config resolve_config(const Document& document, const std::vector<Settings>& above) {
  Config config;
  const std::vector<Key> keys = config_keys(config);
  Settings settings = stack_settings(document, above);
  const std::string stem = std::filesystem::path(document.origin).stem();
  settings.emplace("name", Setting{stem, {}, document.origin + " (named after the file)", {}});
  for (const bool deciding : {true, false}) {
    for (const Key& key : keys) {
      const bool decides = key.name == "solver" || key.name == "dissipation.explicit";
      if (decides == deciding && settings.contains(key.name)) read_key(key, config, settings);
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
  config.build_background();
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
  for (const Key& key : config_keys(copy)) {
    if (!key.applies_to(config) || !key.written) continue;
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
