#include "io/words.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace stiles {
namespace {

constexpr std::size_t longest_quotation = 80;

std::size_t edit_distance(const std::string& from, const std::string& to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t n = 1; n < row.size(); ++n) {
      const std::size_t replaced = diagonal + (letter == to[n - 1] ? 0 : 1);
      diagonal = row[n];
      row[n] = std::min({replaced, row[n] + 1, row[n - 1] + 1});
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

std::string in_quotes(std::string_view text) {
  std::string shown;
  for (const unsigned char byte : text) {
    const bool continues_a_character = (byte & 0xC0) == 0x80;
    if (shown.size() >= longest_quotation && !continues_a_character) return "'" + shown + "...'";
    shown += std::iscntrl(byte) != 0 ? '?' : static_cast<char>(byte);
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
