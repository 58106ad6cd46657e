#include "io/config/config_changes.hpp"

#include <fmt/format.h>

#include "io/config/config_keys.hpp"

namespace stiles {
namespace {

bool shapes_only_the_start(const std::string& key) {
  return key.starts_with("initial.") || key.starts_with("magnetic.seed.");
}

bool needs_a_field(const std::string& key) {
  return key.starts_with("magnetic.") || key.starts_with("numerics.magnetic.") ||
         key.starts_with("dissipation.resistivity.") || key == "dissipation.ohmic_heating";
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
  for (std::size_t n = 0; n < old_keys.size(); ++n) {
    const Key& key = old_keys[n];
    if (!key.applies_to(before) || !new_keys[n].applies_to(after)) continue;
    const std::string old_value = key.value.write();
    const std::string new_value = new_keys[n].value.write();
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
