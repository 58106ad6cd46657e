// What star.table.automatic chooses, so that a stellar model runs without a configuration.
#pragma once

#include <string>
#include <vector>

#include "io/config/setting.hpp"

namespace stiles {

struct Choice {
  std::string key;
  std::string value;  ///< as YAML
  std::string reason;
};

/// The configuration that stands for a model's file. Its text names the file by its whole path.
Document model_document(const std::filesystem::path& model);

/// As settle_star_settings. With star.table.automatic it also adds a setting for each key that is
/// not given and depends on the star, and returns those. Throws InputError.
std::vector<Choice> settle_star_with_choices(Settings& settings);

}  // namespace stiles
