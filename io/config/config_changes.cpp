#include "io/config/config_changes.hpp"

#include <fmt/format.h>

#include "io/config/config_keys.hpp"

namespace stiles {
namespace {

bool shapes_only_the_start(const std::string& key) {
  return key.starts_with("initial.") || key.starts_with("magnetic.seed.") ||
         (key.starts_with("scalars.") && key.ends_with(".amplitude"));
}

bool needs_a_field(const std::string& key) {
  return key.starts_with("magnetic.") || key.starts_with("numerics.magnetic.") ||
         key.starts_with("dissipation.resistivity.") || key == "dissipation.ohmic_heating";
}

std::string scalar_names(const Config& config) {
  std::string names;
  for (const Tracer& tracer : config.tracers) names += (names.empty() ? "" : ", ") + tracer.name;
  return names.empty() ? "none" : "{" + names + "}";
}

/// Only lists grow long, and they are in ASCII.
std::string shortened(const std::string& value) {
  constexpr std::size_t longest = 60;
  return value.starts_with('[') && value.size() > longest ? value.substr(0, longest) + "...]"
                                                          : value;
}

}  // namespace

std::vector<KeyChange> changed_keys(Config before, Config after) {
  using enum KeyChange::Effect;
  const bool has_field = before.magnetic.enabled || after.magnetic.enabled;
  const std::vector<Key> old_keys = config_keys(before);
  const std::vector<Key> new_keys = config_keys(after);
  std::vector<KeyChange> changes;
  if (scalar_names(before) != scalar_names(after)) {
    changes.push_back({"scalars", scalar_names(before), scalar_names(after), bars_resuming});
  }
  for (const Key& key : old_keys) {
    const auto new_key = std::ranges::find(new_keys, key.name, &Key::name);
    if (new_key == new_keys.end() || !key.applies_to(before) || !new_key->applies_to(after))
      continue;
    const std::string old_value = key.value.write();
    const std::string new_value = new_key->value.write();
    if (old_value == new_value) continue;
    const bool is_free =
        key.on_resume == OnResume::may_change || (needs_a_field(key.name) && !has_field);
    const auto effect = is_free ? applies : bars_resuming;
    changes.push_back({key.name, shortened(old_value), shortened(new_value),
                       shapes_only_the_start(key.name) ? none : effect});
  }
  return changes;
}

std::vector<KeyChange> changes_that_bar_resuming(const Config& before, const Config& after) {
  std::vector<KeyChange> changes = changed_keys(before, after);
  std::erase_if(changes, [](const KeyChange& change) {
    return change.effect != KeyChange::Effect::bars_resuming;
  });
  return changes;
}

std::string list_changes(const std::vector<KeyChange>& changes) {
  std::string text;
  for (const KeyChange& change : changes) {
    text += fmt::format("\n  {} is {} there, and {} here", change.key, change.before, change.after);
  }
  return text;
}

Config resumed_config(const Config& before, Config asked) {
  asked.initial = before.initial;
  asked.magnetic.seed = before.magnetic.seed;
  return asked;
}

}  // namespace stiles
