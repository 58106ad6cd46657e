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
                         const Config& config) {
  for (const int side : {0, 1}) {
    const std::string& other = ends[1 - side];
    const double number = bare_number(ends[side]).value_or(0);
    if (number == 0 || trimmed(other).empty() || bare_number(other)) continue;
    const std::string unit = other.substr(other.find_last_of("0123456789.") + 1);
    const double size = parse_duration("1" + unit, config.background);
    const double latest = std::max(last_time, parse_duration(other, config.background));
    if (size == 1 || (number * size > latest && (side == 0 || number >= latest / size))) continue;
    throw InputError(
        fmt::format("give both times a unit: {0}{1}, or {0}s", trimmed(ends[side]), trimmed(unit)));
  }
}

Window usual_window(double last_time, const Config& config, double accelerated_until) {
  const double rate = std::abs(config.star.rotation_rate);
  const bool by_rotation = rate != 0 && !config.magnetic.enabled && !config.background.is_driven();
  const double length = by_rotation ? 80 * std::numbers::pi / rate : never;
  const double begin = last_time > length ? last_time - length : last_time / 2;
  return {accelerated_until < last_time ? std::max(begin, accelerated_until) : begin, last_time};
}

/// The unit in which a bare number would be a time of the run, if one suits a run of that length.
std::optional<Unit> likely_unit(double number, double last_time, const Config& config) {
  Units units{readable_unit(last_time), {"d", seconds_per_day}};
  if (config.background.is_driven()) {
    units.insert(units.begin(), {"turnovers", config.background.turnover_time()});
  }
  for (const Unit& unit : units) {
    if (unit.size > 1 && number * unit.size <= last_time) return unit;
  }
  return {};
}

}  // namespace

std::string Window::text() const {
  const Unit unit = readable_unit(end);
  return fmt::format("{:.5g} to {:.5g} {}", begin / unit.size, end / unit.size, unit.name);
}

Window parse_window(const std::string& text, double last_time, const Config& config,
                    double accelerated_until) {
  if (text.empty()) return usual_window(last_time, config, accelerated_until);
  try {
    const std::vector<std::string> ends = split(text, ':');
    if (ends.size() != 2) {
      throw InputError("a window is two times, such as 300d:750d; either may be left out");
    }
    const auto time_or = [&](const std::string& end, double otherwise) {
      return trimmed(end).empty() ? otherwise : parse_duration(end, config.background);
    };
    const Window window{time_or(ends[0], 0), time_or(ends[1], never)};
    require_plain_units(ends, last_time, config);
    if (window.begin > window.end) throw InputError("it ends before it begins");
    if (!Window{0, last_time}.contains(window.begin)) {
      throw InputError("the run covers only 0 to " + readable_time(last_time));
    }
    return {window.begin, std::min(window.end, last_time)};
  } catch (const InputError& error) {
    throw InputError(fmt::format("--window {}: {}", text, error.what()));
  }
}

std::vector<std::string> window_warnings(const std::string& text, double last_time,
                                         const Config& config, double accelerated_until) {
  std::vector<std::string> warnings;
  for (const std::string& end : split(text, ':')) {
    const double number = bare_number(end).value_or(0);
    const std::optional<Unit> unit = likely_unit(number, last_time, config);
    if (number == 0 || !unit) continue;
    warnings.push_back(
        fmt::format("--window {0}: {1} is taken as seconds; if you mean another unit, write {1}{2}",
                    text, trimmed(end), unit->name));
    break;
  }
  if (parse_window(text, last_time, config, accelerated_until).begin < accelerated_until) {
    warnings.push_back(fmt::format(
        "the window holds accelerated time, which is not the star's: forcing.accelerate {}",
        accelerated_until == never ? "is still in force"
                                   : "was in force until " + readable_time(accelerated_until)));
  }
  return warnings;
}

}  // namespace stiles
