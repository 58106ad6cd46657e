// The parts of members' names that stand for the values of `vary` and `each`.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "study/study_file.hpp"

namespace stiles {

/// The spellings of one label. A new member takes the first, and a study that an earlier release
/// began may have folders under any.
using Spellings = std::vector<std::string>;

/// For each value of `key` in the section `vary` or `each`, such as "passes=3".
std::vector<Spellings> value_labels(const StudyFile& study, const std::string& section,
                                    const std::string& key, const std::filesystem::path& folder);

/// With an underscore between them, unless one is empty.
std::string joined_labels(const std::string& first, const std::string& second);
/// In every spelling of each.
Spellings joined_labels(const Spellings& first, const Spellings& second);

}  // namespace stiles
