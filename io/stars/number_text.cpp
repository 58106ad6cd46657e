#include "io/stars/number_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <limits>
#include <string>

#include "io/words.hpp"

namespace stiles {
namespace {

bool is_digit(char mark) { return std::isdigit(static_cast<unsigned char>(mark)) != 0; }
bool is_sign(char mark) { return mark == '-' || mark == '+'; }

/// Whether a sign here starts an exponent like that of 1.0-100, and not another number.
bool is_bare_exponent(std::string_view word, std::size_t at) {
  const std::string_view rest = word.substr(at + 1);
  return std::min(rest.find_first_not_of("0123456789"), rest.size()) == 3 &&
         rest.substr(3, 1) != ".";
}

}  // namespace

Lines lines_with_text(std::string_view text) {
  Lines lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size() - 1) + 1;
    const std::string_view line = trimmed(text.substr(0, text[end - 1] == '\n' ? end - 1 : end));
    if (!line.empty()) lines.push_back({number, line});
    text.remove_prefix(end);
  }
  return lines;
}

Words words_of(std::string_view text) {
  constexpr std::string_view separators = " \t";
  Words words;
  for (std::size_t at = 0;
       (at = text.find_first_not_of(separators, at)) != std::string_view::npos;) {
    const bool quoted = text[at] == '"';
    if (quoted) ++at;
    const std::size_t end =
        std::min(text.find_first_of(quoted ? "\"" : separators, at), text.size());
    words.push_back(text.substr(at, end - at));
    at = end + 1;
  }
  return words;
}

double number_in(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  std::string plain;
  for (std::size_t n = 0; n < word.size(); ++n) {
    if (n > 0 && is_sign(word[n]) && is_digit(word[n - 1]) && is_bare_exponent(word, n))
      plain += 'e';
    plain += word[n] == 'D' || word[n] == 'd' ? 'e' : word[n];
  }
  double value = 0;
  const char* const last = plain.data() + plain.size();
  const auto [end, status] = std::from_chars(plain.data(), last, value);
  const bool is_number = status == std::errc() && end == last && !std::isnan(value);
  return is_number ? value : std::numeric_limits<double>::quiet_NaN();
}

std::vector<double> touching_numbers(std::string_view text) {
  std::vector<double> numbers;
  for (const std::string_view word : words_of(text)) {
    std::size_t start = 0;
    for (std::size_t n = 1; n < word.size(); ++n) {
      const bool after_letter =
          std::string_view("EeDd").find(word[n - 1]) != std::string_view::npos;
      if (!is_sign(word[n]) || after_letter || is_bare_exponent(word, n)) continue;
      numbers.push_back(number_in(word.substr(start, n - start)));
      start = n;
    }
    numbers.push_back(number_in(word.substr(start)));
  }
  return numbers;
}

bool starts_with_count(std::string_view text, std::size_t fewest, std::size_t most) {
  const Words words = words_of(text);
  return words.size() >= fewest && words.size() <= most &&
         std::ranges::all_of(words[0], is_digit) && number_in(words[0]) > 0 &&
         std::ranges::all_of(words,
                             [](std::string_view word) { return std::isfinite(number_in(word)); });
}

WordRows::WordRows(std::span<const Line> lines, std::size_t width, const StellarModel& model)
    : width_(width) {
  for (const Line& line : lines) {
    const Words words = words_of(line.text);
    if (words.size() != width) {
      model.refuse(fmt::format("line {} has {} values, where the others have {}{}", line.number,
                               words.size(), width,
                               &line == &lines.back() ? "; the file is truncated" : ""));
    }
    words_.insert(words_.end(), words.begin(), words.end());
  }
}

StellarModel::Column WordRows::column(std::size_t place) const {
  StellarModel::Column values;
  for (std::size_t n = place; n < words_.size(); n += width_)
    values.push_back(number_in(words_[n]));
  return values;
}

void require_count(const StellarModel& model, double found, double stated, std::string_view what) {
  if (found == stated) return;
  model.refuse(fmt::format("it has {:.0f} {}, where its header says {:.0f}{}", found, what, stated,
                           found < stated ? "; the file is truncated" : ""));
}

}  // namespace stiles
