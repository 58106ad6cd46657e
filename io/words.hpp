// Small operations on what users type.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace stiles {

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
std::string replaced(std::string_view text, std::string_view from, std::string_view to);
/// Empty parts included.
std::vector<std::string> split(std::string_view text, char separator);
bool has_control_character(std::string_view text);
/// For a message: in quotes, on one line and cut to a readable length.
std::string in_quotes(std::string_view text);
/// "a, b or c".
std::string alternatives(const std::vector<std::string>& words);
/// The candidate that takes the fewest edits to reach, whatever the case.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace stiles
