// The file of `stiles study`, read and checked key by key.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/config/setting.hpp"

namespace stiles {

struct StudyFile {
  std::string name;
  Document base;
  std::filesystem::path from;  ///< absolute, or empty
  int doublings = 0;
  std::vector<std::string> level_names;
  std::string window;
  std::vector<std::string> cases;
  std::vector<std::string> twins;  ///< their names
  int twin_level = 0;
  bool twin_table = false;    ///< whether they take the measured table, in place of a fit
  bool twin_closure = false;  ///< or a closure
  Settings settings;          ///< all of them, under names such as "set.time.end"

  /// The keys of a configuration in a section such as "set" or "cases.NAME".
  Settings section(const std::string& prefix) const;
  /// The values of a list such as "vary.time.step", as they were first typed.
  std::vector<std::string> typed_values(const std::string& key) const;
  std::string base_name() const;
};

/// Whether the value of this key of a study or a configuration is a path.
bool names_a_path(const std::string& key);

/// Reads a path or the name of a shipped study. An override sets a key of the study, or sets a key
/// of a configuration for all members. Throws InputError with file, line, key and rule.
StudyFile load_study(const std::string& path_or_name, const std::vector<std::string>& overrides,
                     const std::string& from);

}  // namespace stiles
