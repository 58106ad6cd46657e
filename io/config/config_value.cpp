#include "io/config/config_value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <set>

#include "core/error.hpp"
#include "io/text_file.hpp"
#include "io/words.hpp"
#include "physics/background.hpp"

namespace stiles::value {
namespace {

constexpr std::size_t longest_folder_name = 200;
const std::set<std::string> true_words{"true", "yes", "on", ".true."};
const std::set<std::string> false_words{"false", "no", "off", ".false."};

void require(bool holds, const std::string& rule) {
  if (!holds) throw InputError("must be " + rule);
}

std::string with_bounds(std::string type, Bounds bounds) {
  const bool has_low = bounds.low > -never;
  if (has_low) type += fmt::format(" {} {}", bounds.open_low ? "above" : "of at least", bounds.low);
  if (bounds.high < never) {
    type += fmt::format("{} {} {}", has_low ? " and" : "", bounds.open_high ? "below" : "at most",
                        bounds.high);
  }
  return type;
}

double within(double value, Bounds bounds, const std::string& rule) {
  require(bounds.open_low ? value > bounds.low : value >= bounds.low, rule);
  require(bounds.open_high ? value < bounds.high : value <= bounds.high, rule);
  return value;
}

/// Unlike a bare number, a time always shows its unit.
std::string format_time(double seconds) {
  const std::string text = format_quantity(seconds, clock_units());
  return text.find(' ') == std::string::npos ? text + " s" : text;
}

std::string as_yaml_text(const std::string& text) {
  const std::string lower = lower_case(text);
  const bool is_word =
      lower.find_first_of("abcdefghijklmnopqrstuvwxyz/") == 0 &&
      lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz/0123456789._-") == std::string::npos;
  if (is_word && lower != "null" && !true_words.contains(lower) && !false_words.contains(lower)) {
    return text;
  }
  return "'" + replaced(text, "'", "''") + "'";
}

Binding stepped_integer(int& target, int low, int high, int step, const std::string& type) {
  const std::string rule = fmt::format("{} from {} to {}", type, low, high);
  const auto read = [=, &target](const Setting& setting) {
    const double value = within(parse_quantity(setting.text), {1.0 * low, 1.0 * high}, rule);
    target = static_cast<int>(value);
    require(target == value && target % step == 0, rule);
  };
  return {rule, read, [&target] { return std::to_string(target); }};
}

}  // namespace

Binding Binding::or_word(const std::string& word, double& target, double meaning) const {
  const auto read_either = [=, &target, read_other = read](const Setting& setting) {
    if (lower_case(trimmed(setting.text)) == word) {
      target = meaning;
      return;
    }
    try {
      read_other(setting);
    } catch (const InputError& broken) {
      throw InputError(fmt::format("{}; or write {}", broken.what(), word));
    }
  };
  const auto write_either = [=, &target, write_other = write] {
    return target == meaning ? word : write_other();
  };
  return {fmt::format("{}, or {}", rule, word), read_either, write_either};
}

Binding Binding::in_rows(const std::vector<double>& columns) const {
  Binding result = *this;
  result.write = [&columns, flat = write] {
    if (columns.size() < 2) return flat();
    std::string text;
    std::size_t count = 0;
    for (const std::string& item : split(flat(), ' ')) {
      text += (count == 0 ? "" : count % columns.size() == 0 ? "\n          " : " ") + item;
      ++count;
    }
    return text;
  };
  return result;
}

void read_setting(const std::string& key, const Binding& binding, const Setting& setting) {
  try {
    require(binding.is_list || !setting.items, binding.rule + ", not a list");
    binding.read(setting);
  } catch (const InputError& broken) {
    setting.refuse(key, broken.what());
  }
}

Binding number(double& target, Bounds bounds, const Units& units) {
  std::vector<std::string> names;
  for (const Unit& unit : units) names.push_back(unit.name);
  const std::string rule =
      with_bounds("a number", bounds) + (units.empty() ? "" : ", in " + alternatives(names));
  const auto read = [=, &target](const Setting& setting) {
    target = within(parse_quantity(setting.text, units), bounds, rule);
  };
  return {rule, read, [&target] { return format_quantity(target); }};
}

Binding duration(double& target, Bounds bounds, const Star& star, const Forcing& forcing) {
  const std::string rule = with_bounds("a duration", bounds);
  const auto read = [=, &target, &star, &forcing](const Setting& setting) {
    const bool needs_structure = lower_case(setting.text).find("turnover") != std::string::npos;
    const Units units =
        duration_units(needs_structure ? Background(star, forcing)
                                       : Background({.rotation_rate = star.rotation_rate}, {}));
    target = within(parse_quantity(setting.text, units), bounds, rule);
  };
  return {rule, read, [&target] { return format_time(target); }};
}

Binding wall_time(double& target, Bounds bounds) {
  const std::string rule = with_bounds("a wall-clock time", bounds);
  const auto read = [=, &target](const Setting& setting) {
    target = within(parse_quantity(setting.text, clock_units()), bounds, rule);
  };
  return {rule, read, [&target] { return format_time(target); }};
}

Binding integer(int& target, int low, int high) {
  return stepped_integer(target, low, high, 1, "a whole number");
}

Binding integer_or_auto(int& target, int low, int high) {
  const Binding whole = integer(target, low, high);
  const auto read = [&target, whole](const Setting& setting) {
    double meaning = 0;
    target = 0;
    whole.or_word("auto", meaning, 0).read(setting);
  };
  return {whole.rule + ", or auto", read,
          [&target, whole] { return target == 0 ? "auto" : whole.write(); }};
}

Binding even_integer(int& target, int low, int high) {
  return stepped_integer(target, low, high, 2, "an even number");
}

Binding seed(std::uint64_t& target) {
  return {"a whole number from 0 to 2^64 - 1",
          [&target](const Setting& setting) { target = parse_count(setting.text); },
          [&target] { return std::to_string(target); }};
}

Binding boolean(bool& target) {
  const std::string rule = "true or false";
  const auto read = [rule, &target](const Setting& setting) {
    const std::string word = lower_case(trimmed(setting.text));
    target = true_words.contains(word);
    require(target || false_words.contains(word), rule);
  };
  return {rule, read, [&target] { return target ? "true" : "false"; }};
}

Binding line_of_text(std::string& target) {
  const std::string rule = "one line of text";
  const auto read = [rule, &target](const Setting& setting) {
    target = trimmed(setting.text);
    require(!target.empty() && !has_control_character(target), rule);
  };
  return {rule, read, [&target] { return as_yaml_text(target); }};
}

Binding folder_name(std::string& target) {
  const std::string rule = fmt::format(
      "a folder name of 1 to {} bytes, with no slash or control character and no leading dot or "
      "dash",
      longest_folder_name);
  const auto read = [rule, &target](const Setting& setting) {
    target = trimmed(setting.text);
    require(!target.empty() && target.size() <= longest_folder_name, rule);
    require(target.find_first_of("/\\") == std::string::npos, rule);
    require(target.find_first_of(".-") != 0 && !has_control_character(target), rule);
    require(is_utf8(target), "valid UTF-8; save the file in that encoding");
  };
  return {rule, read, [&target] { return as_yaml_text(target); }};
}

Binding path(std::filesystem::path& target) {
  const auto read = [&target](const Setting& setting) {
    require(!has_control_character(setting.text), "a path with no control character");
    const char* const home = std::getenv("HOME");
    const bool from_home = home != nullptr && setting.text.starts_with("~/");
    const std::filesystem::path typed = from_home ? home + setting.text.substr(1) : setting.text;
    target = typed.empty() ? typed : std::filesystem::absolute(setting.folder / typed);
  };
  return {"a path", read, [&target] { return as_yaml_text(target.string()); }};
}

Binding one_of(const std::vector<std::string>& words, const std::function<void(std::size_t)>& set,
               const std::function<std::size_t()>& get) {
  const std::string rule = alternatives(words);
  const auto read = [=](const Setting& setting) {
    const auto word = std::ranges::find(words, lower_case(trimmed(setting.text)), lower_case);
    require(word != words.end(), rule);
    set(word - words.begin());
  };
  return {rule, read, [=] { return words.at(get()); }};
}

}  // namespace stiles::value
