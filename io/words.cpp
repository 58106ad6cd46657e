#include "io/words.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

#include "io/text_file.hpp"

namespace stiles {
namespace {

constexpr std::size_t longest_quotation = 80;

std::size_t edit_distance(const std::string& from, const std::string& to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t n = 1; n < row.size(); ++n) {
      const std::size_t swapped = diagonal + (letter == to[n - 1] ? 0 : 1);
      diagonal = row[n];
      row[n] = std::min({swapped, row[n] + 1, row[n - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower;
  for (const unsigned char letter : text) lower += static_cast<char>(std::tolower(letter));
  return lower;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (auto at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

bool has_control_character(std::string_view text) {
  return std::ranges::any_of(text, [](unsigned char byte) { return std::iscntrl(byte) != 0; });
}

std::string in_quotes(std::string_view text) {
  const bool is_legible = is_utf8(text);
  std::string shown;
  for (const unsigned char byte : text) {
    const bool continues_a_character = is_legible && (byte & 0xC0) == 0x80;
    if (shown.size() >= longest_quotation && !continues_a_character) return "'" + shown + "...'";
    shown +=
        std::iscntrl(byte) != 0 || (byte >= 0x80 && !is_legible) ? '?' : static_cast<char>(byte);
  }
  return "'" + shown + "'";
}

std::string alternatives(const std::vector<std::string>& words) {
  std::string text;
  for (std::size_t n = 0; n < words.size(); ++n) {
    if (n > 0) text += n + 1 == words.size() ? " or " : ", ";
    text += words[n];
  }
  return text;
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string typed = lower_case(word.substr(0, longest_quotation));
  return std::ranges::min(candidates, {}, [&](const std::string& candidate) {
    return edit_distance(typed, lower_case(candidate));
  });
}

}  // namespace stiles
