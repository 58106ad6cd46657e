#include "io/run/series/window.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "core/error.hpp"
#include "io/config/config.hpp"
#include "io/config/quantity.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

/// The number, if the text is one without a unit.
std::optional<double> bare_number(const std::string& text) {
  try {
    return parse_quantity(text);
  } catch (const InputError&) {
    return {};
  }
}

/// Refuses 300:750d, whose 300 is in seconds, but would be a time of the run in days as well.
void require_plain_units(const std::vector<std::string>& ends, double last_time,
                         double rotation_rate) {
  for (const int side : {0, 1}) {
    const std::string& other = ends[1 - side];
    const double number = bare_number(ends[side]).value_or(0);
    if (number == 0 || trimmed(other).empty() || bare_number(other)) continue;
    const std::string unit = other.substr(other.find_last_of("0123456789.") + 1);
    const double size = parse_duration("1" + unit, rotation_rate);
    const double latest = std::max(last_time, parse_duration(other, rotation_rate));
    if (size == 1 || (number * size > latest && (side == 0 || number >= latest / size))) continue;
    throw InputError(
        fmt::format("give both times a unit: {0}{1}, or {0}s", trimmed(ends[side]), trimmed(unit)));
  }
}

}  // namespace

std::string Window::text() const {
  const Unit unit = readable_unit(end);
  return fmt::format("{:.5g} to {:.5g} {}", begin / unit.size, end / unit.size, unit.name);
}

Window parse_window(const std::string& text, double last_time, double rotation_rate) {
  if (text.empty()) {
    const double usual =
        rotation_rate == 0 ? never : 80 * std::numbers::pi / std::abs(rotation_rate);
    return {last_time > usual ? last_time - usual : last_time / 2, last_time};
  }
  try {
    const std::vector<std::string> ends = split(text, ':');
    if (ends.size() != 2) {
      throw InputError("a window is two times, such as 300d:750d; either may be left out");
    }
    const auto time_or = [&](const std::string& end, double otherwise) {
      return trimmed(end).empty() ? otherwise : parse_duration(end, rotation_rate);
    };
    const Window window{time_or(ends[0], 0), time_or(ends[1], never)};
    require_plain_units(ends, last_time, rotation_rate);
    if (window.begin > window.end) throw InputError("it ends before it begins");
    if (!Window{0, last_time}.contains(window.begin)) {
      throw InputError("the run covers only 0 to " + readable_time(last_time));
    }
    return {window.begin, std::min(window.end, last_time)};
  } catch (const InputError& error) {
    throw InputError(fmt::format("--window {}: {}", text, error.what()));
  }
}

Window parse_window(const std::string& text, double last_time, const Config& config) {
  if (text.empty() && config.magnetic.enabled) return {last_time / 2, last_time};
  return parse_window(text, last_time, config.star.rotation_rate);
}

std::vector<std::string> window_warnings(const std::string& text, double last_time) {
  for (const std::string& end : split(text, ':')) {
    const double number = bare_number(end).value_or(0);
    if (number == 0 || number * seconds_per_day > last_time) continue;
    return {fmt::format("--window {0}: {1} is taken as seconds; for days, write {1}d", text,
                        trimmed(end))};
  }
  return {};
}

}  // namespace stiles
