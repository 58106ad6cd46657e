#include "io/run/window.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "io/config/config.hpp"

namespace stiles {

Window parse_window(const std::string& text, double last_time, double rotation_rate) {
  if (text.empty()) {
    const double usual =
        rotation_rate == 0 ? never : 80 * std::numbers::pi / std::abs(rotation_rate);
    return {last_time > usual ? last_time - usual : last_time / 2, last_time};
  }
  const auto fault = [&](std::string_view cause) {
    return InputError(fmt::format("--window {}: {}", text, cause));
  };
  if (std::ranges::count(text, ':') != 1) {
    throw fault("a window is two times, such as 300d:750d; either may be left out");
  }
  const auto time_or = [&](const std::string& part, double otherwise) {
    try {
      const bool blank = part.find_first_not_of(' ') == std::string::npos;
      return blank ? otherwise : parse_duration(part, rotation_rate);
    } catch (const InputError& error) {
      throw fault(error.what());
    }
  };
  const std::size_t colon = text.find(':');
  const Window window{time_or(text.substr(0, colon), 0), time_or(text.substr(colon + 1), never)};
  if (window.begin > window.end) throw fault("it ends before it begins");
  if (!Window{0, last_time}.contains(window.begin)) {
    throw fault(fmt::format("the run covers only 0 to {:g} d", last_time / seconds_per_day));
  }
  return {window.begin, std::min(window.end, last_time)};
}

}  // namespace stiles
