// How two configurations differ, and what that means for a run that is resumed.
#pragma once

#include <string>
#include <vector>

#include "io/config/config.hpp"

namespace stiles {

/// A key with two values, as config.yaml shows them, but cut to a readable length.
struct KeyChange {
  enum class Effect {
    applies,
    none,  ///< the key only shapes the start
    bars_resuming
  };

  std::string key;
  std::string before;
  std::string after;
  Effect effect;
};

std::vector<KeyChange> changed_keys(Config before, Config after);
std::vector<KeyChange> changes_that_bar_resuming(const Config& before, const Config& after);
/// For a refusal: a line for each, which starts with a line feed.
std::string list_changes(const std::vector<KeyChange>& changes);

/// `asked`, but with the keys that shaped the start as they were.
Config resumed_config(const Config& before, Config asked);

}  // namespace stiles
