#include "study/member_labels.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "io/config/config_layers.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

namespace fs = std::filesystem;

/// These repeat the last parts of keys whose members have short names, and those must stay.
bool is_in_later_section(const std::string& key) {
  constexpr std::array sections{"scalars.", "walls.inner.", "walls.outer.",
                                "forcing.stable_layer_above."};
  return std::ranges::any_of(sections, [&](const char* start) { return key.starts_with(start); });
}

/// The last part of the key, where no other key ends alike.
std::string key_label(const std::string& key) {
  const std::string last = key.substr(key.rfind('.') + 1);
  const auto is_rival = [&](const std::string& name) {
    return name != key && name.ends_with("." + last) && !is_in_later_section(name);
  };
  return is_in_later_section(key) || std::ranges::any_of(config_key_names(), is_rival) ? key : last;
}

std::string text_label(const std::string& text) {
  return replaced(replaced(text, " ", ""), "/", "_");
}

/// What follows `start` in the names of the folders that are there, up to any `end` of a label.
std::set<std::string> texts_in_use(const fs::path& folder, const std::string& start,
                                   const std::string& end) {
  std::set<std::string> texts;
  std::error_code no_folder_yet;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, no_folder_yet)) {
    const std::string name = "_" + entry.path().filename().string() + "_";
    const std::size_t found = name.find("_" + start);
    if (found == std::string::npos) continue;
    const std::string rest = name.substr(found + 1 + start.size());
    for (auto at = rest.find(end + "_"); at != std::string::npos;
         at = rest.find(end + "_", at + 1)) {
      texts.insert(rest.substr(0, at + end.size()));
    }
  }
  return texts;
}

/// Earlier releases named a member after its path as typed or, when submitted or run from the
/// folder, made absolute. This is the length of what two such labels share, or 0 if they differ.
std::size_t kinship(const std::string& one, const std::string& other) {
  if (one == other) return std::string::npos;
  for (const auto& [absolute, typed] : {std::pair{one, other}, {other, one}}) {
    const std::string tail = typed.starts_with("~_") ? typed.substr(1) : "_" + typed;
    if (absolute.starts_with('_') && absolute.ends_with(tail)) return tail.size();
  }
  return 0;
}

}  // namespace

std::vector<Spellings> value_labels(const StudyFile& study, const std::string& section,
                                    const std::string& key, const fs::path& folder) {
  const std::vector<std::string> values = study.typed_values(section + "." + key);
  const std::string start = key_label(key) + "=";
  std::vector<Spellings> labels;
  for (const std::string& value : values) {
    const std::string own = text_label(value);
    Spellings& spellings = labels.emplace_back(Spellings{start + own});
    if (!names_a_path(key)) continue;
    for (const std::string& text :
         texts_in_use(folder, start, text_label(fs::path(value).filename()))) {
      const auto is_closer = [&](const std::string& other) {
        return kinship(text, text_label(other)) > kinship(text, own);
      };
      if (text != own && kinship(text, own) > 0 && std::ranges::none_of(values, is_closer)) {
        spellings.push_back(start + text);
      }
    }
  }
  return labels;
}

std::string joined_labels(const std::string& first, const std::string& second) {
  return first.empty() || second.empty() ? first + second : first + "_" + second;
}

Spellings joined_labels(const Spellings& first, const Spellings& second) {
  Spellings all;
  for (const std::string& one : first) {
    for (const std::string& other : second) all.push_back(joined_labels(one, other));
  }
  return all;
}

}  // namespace stiles
