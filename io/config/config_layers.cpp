#include "io/config/config_layers.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "io/config/config_keys.hpp"
#include "io/config/dissipation_keys.hpp"
#include "io/config/grid_keys.hpp"
#include "io/config/shipped_configs.hpp"
#include "io/stars/stellar_model.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

namespace fs = std::filesystem;

bool names_a_file(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  return error == std::errc::permission_denied || (fs::exists(status) && !fs::is_directory(status));
}

bool same_file(const fs::path& one, const fs::path& other) {
  std::error_code error;
  return fs::equivalent(one, other, error);
}

[[noreturn]] void refuse_study(const std::string& name) {
  throw InputError(
      fmt::format("{0}: a study, not the configuration of one run; use `stiles study {0}`", name));
}

std::optional<Document> shipped_document(const std::string& name) {
  const auto found = shipped_configs().find(name);
  if (shipped_studies().contains(name)) refuse_study(name);
  if (found == shipped_configs().end()) return {};
  return Document{found->second, name + ".yaml", {}};
}

std::string neither_file_nor_shipped() {
  std::vector<std::string> names;
  for (const auto& [name, text] : shipped_configs()) names.push_back(name);
  return fmt::format("must name a file or a shipped configuration: {}", alternatives(names));
}

bool is_study(const Document& document) {
  const auto keys = section_keys(document);
  return keys && std::ranges::count(*keys, "base") > 0;
}

/// A stellar model stands for the configuration that is chosen for it.
Document read_config(const fs::path& file) {
  return looks_like_model(file) ? model_document(file) : read_document(file);
}

}  // namespace

std::vector<Settings> ancestry(const Document& document) {
  std::vector<std::string> names = config_key_names();
  names.emplace_back("extends");
  std::vector<Settings> layers;
  std::vector<Document> chain{document};
  std::string route = document.origin;
  while (true) {
    const Document& child = chain.back();
    if (is_study(child)) refuse_study(child.origin);
    layers.push_back(parse_settings(child, names));
    const auto entry = layers.back().extract("extends");
    if (entry.empty()) return layers;
    const Setting& extends = entry.mapped();
    const Document parent = find_parent("extends", extends, child);
    route += " -> " + parent.origin;
    if (std::ranges::any_of(chain, [&](const auto& d) { return same_file(d.file, parent.file); })) {
      extends.refuse("extends", "must not form a cycle: " + route);
    }
    if (chain.size() == longest_extends_chain) {
      extends.refuse("extends", fmt::format("may chain at most {} files", longest_extends_chain));
    }
    chain.push_back(parent);
  }
}

Document find_config(const std::string& path_or_name) {
  if (names_a_file(path_or_name)) return read_config(path_or_name);
  if (const auto shipped = shipped_document(path_or_name)) return *shipped;
  for (const fs::path& file :
       {fs::path(path_or_name + ".yaml"), fs::path(path_or_name) / "config.yaml"}) {
    if (!path_or_name.empty() && names_a_file(file)) {
      throw InputError(
          fmt::format("{}: not a file; did you mean {}?", path_or_name, file.string()));
    }
  }
  if (std::error_code error; fs::is_directory(path_or_name, error)) {
    refuse_model_folder(path_or_name);
    throw InputError(
        fmt::format("{}: a folder that holds neither a run nor a config.yaml", path_or_name));
  }
  throw InputError(fmt::format("{}: not found; it {}", path_or_name, neither_file_nor_shipped()));
}

Document find_study(const std::string& path_or_name) {
  if (const auto shipped = shipped_studies().find(path_or_name);
      shipped != shipped_studies().end() && !names_a_file(path_or_name)) {
    return {shipped->second, path_or_name + ".yaml", {}};
  }
  if (!names_a_file(path_or_name) && !shipped_configs().contains(path_or_name)) {
    std::vector<std::string> names;
    for (const auto& [name, text] : shipped_studies()) names.push_back(name);
    throw InputError(fmt::format("{}: not found; it must name a file or a shipped study: {}",
                                 path_or_name, alternatives(names)));
  }
  Document document = find_config(path_or_name);
  if (!is_study(document)) {
    throw InputError(fmt::format(
        "{0}: not a study, which names a configuration in the key base. If this is one, use "
        "`stiles run {0}`, or write a study with `base: {0}`",
        path_or_name));
  }
  return document;
}

/// A file beside the child wins over a shipped configuration, but a user's E1.yaml may extend E1.
Document find_parent(const std::string& key, const Setting& setting, const Document& child) {
  if (setting.items) setting.refuse(key, "must name one configuration");
  if (!child.file.empty()) {
    const fs::path exact = setting.folder / setting.text;
    const fs::path completed = setting.folder / (setting.text + ".yaml");
    if (names_a_file(exact)) return read_config(exact);
    if (names_a_file(completed) &&
        !(same_file(completed, child.file) && shipped_configs().contains(setting.text))) {
      return read_document(completed);
    }
  }
  if (const auto shipped = shipped_document(setting.text)) return *shipped;
  if (!child.file.empty()) refuse_model_folder(setting.folder / setting.text);
  setting.refuse(key, neither_file_nor_shipped());
}

std::vector<std::string> config_key_names() {
  std::vector<std::string> names;
  for (const Key& key : all_keys()) {
    names.push_back(key.name);
    std::ranges::copy(key.former_names, std::back_inserter(names));
  }
  return names;
}

Settings stack_settings(const Document& document, const std::vector<Settings>& above,
                        std::vector<Choice>* choices) {
  std::vector<Settings> layers = ancestry(document);
  // An inherited name would send the run into its parent's folder.
  for (std::size_t n = 1; n < layers.size(); ++n) layers[n].erase("name");
  std::ranges::reverse(layers);
  layers.insert(layers.end(), above.begin(), above.end());

  Settings winners;
  for (std::size_t n = 0; n < layers.size(); ++n) {
    leave_spectral_grid(winners, layers[n]);
    for (auto& [key, setting] : layers[n]) {
      setting.layer = static_cast<int>(n);
      if (winners.contains(key)) setting.beneath = std::make_shared<Setting>(winners.at(key));
      winners[key] = setting;
    }
  }
  const std::vector<Choice> chosen = settle_star_with_choices(winners);
  if (choices != nullptr) *choices = chosen;
  settle_dissipation_settings(winners);
  return winners;
}

}  // namespace stiles
