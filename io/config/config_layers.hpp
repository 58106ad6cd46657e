// Finds configurations, and stacks one on those that it extends and under the --set arguments.
#pragma once

#include <string>
#include <vector>

#include "io/config/config.hpp"
#include "io/config/model_choices.hpp"
#include "io/config/setting.hpp"

namespace stiles {

inline constexpr std::size_t longest_extends_chain = 32;

/// The file of that path, or else the shipped configuration of that name. For a stellar model it is
/// model_document. Throws InputError.
Document find_config(const std::string& path_or_name);
/// The same for a study.
Document find_study(const std::string& path_or_name);
/// The configuration that `key` of `child` names. Throws InputError.
Document find_parent(const std::string& key, const Setting& setting, const Document& child);

/// The dotted names of all keys.
std::vector<std::string> config_key_names();

/// The settings of `document`, then of its parent, and so on. Throws InputError.
std::vector<Settings> ancestry(const Document& document);

/// The winning setting of each key that is given anywhere. The last of `above` is the top layer.
/// `choices` gets what was chosen for a stellar model. Throws InputError.
Settings stack_settings(const Document& document, const std::vector<Settings>& above,
                        std::vector<Choice>* choices = nullptr);
/// The configuration that those settings give. Throws InputError.
Config resolve_config(const Document& document, const std::vector<Settings>& above);

}  // namespace stiles
