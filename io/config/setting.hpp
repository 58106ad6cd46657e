// YAML files and --set arguments, taken apart into single values that remember where they stood.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stiles {

inline constexpr int deepest_nesting = 8;
/// In the name of a key, it stands for a section that the user names. An empty such section is
/// short for `enabled: true`.
inline constexpr std::string_view any_name = "NAME";

struct Setting {
  std::string text;                               ///< a single value, without its quotes
  std::optional<std::vector<std::string>> items;  ///< or a list of them
  std::string place;                              ///< for messages: "E1.yaml:12" or "--set"
  std::filesystem::path folder;                   ///< where a relative path starts
  int layer = 0;                                  ///< of two settings, the higher layer wins
  std::shared_ptr<const Setting> beneath = {};    ///< the one that it won over

  /// Throws InputError with place, key, rule and value.
  [[noreturn]] void refuse(const std::string& key, const std::string& rule) const;
};

/// By dotted name, such as "grid.radius".
using Settings = std::map<std::string, Setting>;

/// Whether any key starts with `prefix`.
inline bool gives_any(const Settings& settings, const std::string& prefix) {
  const auto first = settings.lower_bound(prefix);
  return first != settings.end() && first->first.starts_with(prefix);
}

/// The text of a YAML file, which messages call `origin`.
struct Document {
  std::string text;
  std::string origin;
  std::filesystem::path file;  ///< empty for a text that is not on disk
};

Document read_document(const std::filesystem::path& file);

/// Throws InputError on bad YAML, on a key given twice, and on one that is not among `names`.
Settings parse_settings(const Document& document, const std::vector<std::string>& names);
/// The same for one KEY=VALUE.
Settings parse_override(const std::string& assignment, const std::vector<std::string>& names);
/// The keys, in their order, of the top level or of one section in it; nothing if that is not a
/// section. For keys that users choose. Throws InputError on bad YAML.
std::optional<std::vector<std::string>> section_keys(const Document& document,
                                                     const std::string& section = {});

}  // namespace stiles
