#include "io/config/quantity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "io/config/config.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

struct LeadingNumber {
  double value = 0;
  std::string rest;
};

bool digit_at(const std::string& text, std::size_t index) {
  return index < text.size() && std::isdigit(static_cast<unsigned char>(text[index])) != 0;
}

/// Rewrites what from_chars does not know: a typeset minus, a leading plus and Fortran's
/// exponent. A `d` that no digit follows is a day.
std::string in_c_notation(std::string_view typed) {
  std::string text = lower_case(trimmed(replaced(replaced(typed, "\u2212", "-"), "\u00A0", " ")));
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  const std::size_t letter = text.find_first_not_of("-.0123456789");
  if (letter != std::string::npos && text[letter] == 'd') {
    const bool has_sign = text[letter + 1] == '+' || text[letter + 1] == '-';
    if (digit_at(text, letter + (has_sign ? 2 : 1))) text[letter] = 'e';
  }
  return text;
}

LeadingNumber leading_number(std::string_view typed) {
  const std::string text = in_c_notation(typed);
  const char* const end = text.data() + text.size();
  double value = 0;
  const auto [rest, status] = std::from_chars(text.data(), end, value);
  if (!std::isfinite(value) || text == ".nan" || text.ends_with(".inf")) {
    throw InputError("must be a finite number");
  }
  if (status == std::errc::result_out_of_range) {
    throw InputError("must be within the range of double precision");
  }
  if (status != std::errc()) throw InputError("must be a number");
  if (*rest == ',') {
    throw InputError("must have a decimal point, and no decimal comma or thousands separator");
  }
  return {value, std::string(trimmed({rest, end}))};
}

double unit_size(const std::string& name, const Units& units) {
  if (name.empty()) return 1;
  if (units.empty()) throw InputError("must be a plain number, with nothing after it");
  std::vector<std::string> names;
  for (const Unit& unit : units) {
    if (lower_case(unit.name) == name) return unit.size;
    names.push_back(unit.name);
  }
  if (const auto plural = std::ranges::find(units, name + "s", &Unit::name);
      plural != units.end() && name.size() > 1) {
    return plural->size;
  }
  throw InputError("must be a number, alone or with the unit " + alternatives(names));
}

// YAML 1.1 readers, such as PyYAML, take an exponent only after a point and with a sign.
std::string format_number(double value) {
  const double size = std::abs(value);
  if (size == 0 || (size >= 1e-3 && size < 1e6)) return fmt::format("{}", value);
  constexpr int decimals_of_a_double = 16;
  for (int decimals = 1;; ++decimals) {
    std::string text = fmt::format("{:.{}e}", value, decimals);
    double read = 0;
    std::from_chars(text.data(), text.data() + text.size(), read);
    if (read == value || decimals == decimals_of_a_double) return text;
  }
}

}  // namespace

const Units& clock_units() {
  static const Units units{
      {"s", 1}, {"min", 60}, {"h", 3600}, {"d", seconds_per_day}, {"yr", seconds_per_year}};
  return units;
}

double parse_quantity(std::string_view text, const Units& units) {
  const auto [number, unit] = leading_number(text);
  const double size = unit_size(unit, units);
  if (!std::isfinite(size)) {
    throw InputError(unit.starts_with("rotation")
                         ? "cannot be in rotations while star.rotation_rate is 0"
                         : "cannot be in turnovers while no forcing.luminosity drives the flow");
  }
  if (std::isinf(number * size)) throw InputError("must be within the range of double precision");
  return number * size + 0.0;  // turns −0 into 0
}

std::uint64_t parse_count(std::string_view text) {
  const std::string digits = in_c_notation(text);
  const char* const end = digits.data() + digits.size();
  std::uint64_t count = 0;
  const auto [rest, status] = std::from_chars(digits.data(), end, count);
  if (status == std::errc() && rest == end) return count;

  const double value = parse_quantity(text);
  if (value != std::floor(value)) throw InputError("must be a whole number");
  if (value < 0) throw InputError("must not be negative");
  if (value >= 0x1p53) throw InputError("must be below 2^64, and in plain digits from 2^53 on");
  return static_cast<std::uint64_t>(value);
}

std::string format_quantity(double value, const Units& units) {
  for (std::size_t n = units.size(); n-- > 1;) {
    const double count = std::round(value / units[n].size);
    if (count != 0 && count * units[n].size == value) {
      return format_number(count) + " " + units[n].name;
    }
  }
  return format_number(value);
}

const Unit& readable_unit(double seconds) {
  // Each unit serves up to its limit. Periods of rotation are given in days, so they reach far.
  constexpr std::array limits{600.0, 2 * 3600.0, seconds_per_day, 1e4 * seconds_per_day};
  return clock_units().at(std::ranges::upper_bound(limits, std::abs(seconds)) - limits.begin());
}

std::string readable_time(double seconds) {
  const Unit& unit = readable_unit(seconds);
  return fmt::format("{:.6g} {}", seconds / unit.size, unit.name);
}

Units duration_units(const Background& background) {
  Units units = clock_units();
  units.push_back({"turnovers", background.is_driven() ? background.turnover_time() : never});
  units.push_back(rotations(background.star().rotation_rate));
  return units;
}

double parse_duration(const std::string& text, const Background& background) {
  const Units units = duration_units(background);
  try {
    const double seconds = parse_quantity(text, units);
    if (seconds < 0) throw InputError("must not be negative");
    return seconds;
  } catch (const InputError& rule) {
    throw InputError(fmt::format("the duration {} {}", in_quotes(text), rule.what()));
  }
}

Unit rotations(double rotation_rate) {
  return {"rotations", rotation_rate == 0 ? never : 2 * std::numbers::pi / rotation_rate};
}

}  // namespace stiles
