// Finds configurations, and stacks one on those that it extends and under the --set arguments.
#pragma once

#include <string>
#include <vector>

#include "io/setting.hpp"

namespace stiles {

inline constexpr std::size_t longest_extends_chain = 32;

/// The file of that path, or else the shipped configuration of that name. Throws InputError.
Document find_config(const std::string& path_or_name);

/// The winning setting of each key in `names` that is given anywhere. Throws InputError.
Settings stack_settings(const Document& document, const std::vector<std::string>& overrides,
                        const std::vector<std::string>& names);

}  // namespace stiles
