#include "io/units.hpp"

#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "io/words.hpp"
#include "physics/model.hpp"

namespace stiles {
namespace {

/// A size in cgs units, and its powers of length, mass, time, temperature, field and angle.
struct Measure {
  double size = 1;
  std::array<int, 6> powers{};

  void multiply(const Measure& other, int power) {
    size *= std::pow(other.size, power);
    for (std::size_t n = 0; n < powers.size(); ++n) powers[n] += power * other.powers[n];
  }
};

struct NamedMeasure {
  std::vector<std::string> symbols;  // case counts
  std::vector<std::string> words;    // in lower case, and singular
  Measure measure;
};

const std::vector<NamedMeasure>& named_measures() {
  static const std::vector<NamedMeasure> all{
      {{"m"}, {"meter", "metre"}, {100, {1}}},
      {{}, {"rsun", "rsol", "solrad", "solarradius", "solarradii"}, {solar_radius, {1}}},
      {{"g"}, {"gram"}, {1, {0, 1}}},
      {{}, {"msun", "msol", "solmass"}, {solar_mass, {0, 1}}},
      {{"s"}, {"sec", "second"}, {1, {0, 0, 1}}},
      {{"min"}, {"minute"}, {60, {0, 0, 1}}},
      {{"h", "hr"}, {"hour"}, {3600, {0, 0, 1}}},
      {{"d"}, {"day"}, {seconds_per_day, {0, 0, 1}}},
      {{"K"}, {"kelvin"}, {1, {0, 0, 0, 1}}},
      {{}, {"erg"}, {1, {2, 1, -2}}},
      {{"J"}, {"joule"}, {1e7, {2, 1, -2}}},
      {{}, {"dyn", "dyne"}, {1, {1, 1, -2}}},
      {{"N"}, {"newton"}, {1e5, {1, 1, -2}}},
      {{"Ba"}, {"barye"}, {1, {-1, 1, -2}}},
      {{"Pa"}, {"pascal"}, {10, {-1, 1, -2}}},
      {{"bar"}, {}, {1e6, {-1, 1, -2}}},
      {{"G", "Gs"}, {"gauss"}, {1, {0, 0, 0, 0, 1}}},
      {{"T"}, {"tesla"}, {1e4, {0, 0, 0, 0, 1}}},
      {{"Wb"}, {"weber"}, {1e8, {2, 0, 0, 0, 1}}},
      {{}, {"rad", "radian"}, {1, {0, 0, 0, 0, 0, 1}}},
      {{}, {"deg", "degree"}, {std::numbers::pi / 180, {0, 0, 0, 0, 0, 1}}},
  };
  return all;
}

std::optional<Measure> look_up_measure(const std::string& name) {
  struct Prefix {
    std::string symbol, word;
    double size;
  };
  static const std::vector<Prefix> prefixes{
      {"", "", 1},          {"n", "nano", 1e-9},  {"u", "micro", 1e-6},
      {"m", "milli", 1e-3}, {"c", "centi", 1e-2}, {"h", "hecto", 1e2},
      {"k", "kilo", 1e3},   {"M", "mega", 1e6},   {"G", "giga", 1e9}};
  const std::string lower = lower_case(name);
  for (const Prefix& prefix : prefixes) {
    for (const auto& [symbols, words, measure] : named_measures()) {
      bool found = false;
      for (const std::string& symbol : symbols) found = found || name == prefix.symbol + symbol;
      for (const std::string& word : words) {
        found = found || lower == prefix.word + word || lower == prefix.word + word + "s";
      }
      if (found) return Measure{prefix.size * measure.size, measure.powers};
    }
  }
  return {};
}

/// Drops what only dresses a unit, and leaves names, numbers, blanks, slashes and brackets.
std::string plain_units(std::string_view typed) {
  static const std::vector<std::pair<std::string_view, std::string_view>> spellings{
      {"\\mathrm", ""}, {"\\rm", ""},    {"\\odot", "sun"}, {"\\,", " "},   {"☉", "sun"},
      {"⊙", "sun"},     {"⁻", "-"},      {"−", "-"},        {"¹", "1"},     {"²", "2"},
      {"³", "3"},       {"µ", "u"},      {"μ", "u"},        {"°", "deg"},   {"·", " "},
      {"⋅", " "},       {"**", "^"},     {"*", " "},        {"$", ""},      {"{", ""},
      {"}", ""},        {"[", ""},       {"]", ""},         {" per ", "/"}, {"solar r", "solarr"},
      {"_", ""},        {"ms-1", "m/s"}, {"ms^-1", "m/s"}};
  std::string text(typed);
  for (const auto& [from, to] : spellings) text = replaced(text, from, to);
  return text;
}

class UnitReader {
 public:
  /// With `greedy_slash`, "J/kg K" is J/(kg K), as people mean it.
  UnitReader(std::string_view text, bool greedy_slash)
      : text_(plain_units(text)), greedy_slash_(greedy_slash) {}

  std::optional<Measure> read() {
    const std::optional<Measure> measure = product(0);
    return at_ == text_.size() ? measure : std::nullopt;
  }

 private:
  bool take(char mark) {
    const bool found = text_[at_] == mark;
    if (found) ++at_;
    return found;
  }

  std::optional<Measure> product(int depth) {
    Measure result;
    int sign = 1;
    while (at_ < text_.size() && text_[at_] != ')') {
      if (take(' ') || take('.')) continue;
      if (take('/')) {
        sign = -1;
        continue;
      }
      const std::optional<Measure> next = factor(depth);
      if (!next) return {};
      result.multiply(*next, sign * power());
      if (!greedy_slash_) sign = 1;
    }
    return result;
  }

  std::optional<Measure> factor(int depth) {
    constexpr int deepest = 4;
    if (depth < deepest && take('(')) {
      const std::optional<Measure> inner = product(depth + 1);
      return take(')') ? inner : std::nullopt;
    }
    const std::size_t start = at_;
    while (std::isalpha(static_cast<unsigned char>(text_[at_])) != 0) ++at_;
    if (at_ > start) return look_up_measure(text_.substr(start, at_ - start));
    Measure number;
    return take_number(number.size) && number.size > 0 ? std::optional(number) : std::nullopt;
  }

  int power() {
    take('^');
    const bool bracketed = text_.compare(at_, 2, "(-") == 0 && take('(');
    signed char value = 1;
    take_number(value);
    if (bracketed) take(')');
    return value;
  }

  bool take_number(auto& value) {
    const auto [end, status] = std::from_chars(&text_[at_], text_.data() + text_.size(), value);
    if (status == std::errc()) at_ = end - text_.data();
    return status == std::errc();
  }

  std::string text_;
  bool greedy_slash_;
  std::size_t at_ = 0;
};

}  // namespace

std::optional<double> unit_factor(std::string_view given, std::string_view wanted) {
  const std::optional<Measure> target = UnitReader(wanted, false).read();
  if (!target) return {};
  const std::string system = lower_case(trimmed(given));
  if (system == "cgs") return 1 / target->size;
  if (system == "si" || system == "mks") {
    const auto& powers = target->powers;
    return std::pow(10, 2 * powers[0] + 3 * powers[1] + 4 * powers[4]) / target->size;
  }
  for (const bool greedy_slash : {false, true}) {
    const std::optional<Measure> source = UnitReader(given, greedy_slash).read();
    if (source && source->powers == target->powers && std::isnormal(source->size)) {
      return source->size / target->size;
    }
  }
  return {};
}

}  // namespace stiles
