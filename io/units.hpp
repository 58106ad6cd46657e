// Units as files spell them: "m s-1", "km/s", "J/(kg K)", "cm s^{-1}".
#pragma once

#include <optional>
#include <string_view>

namespace stiles {

/// What turns a number in the units `given` into one in the units `wanted`. Nothing if either is
/// unknown, or if they measure different things. "SI" and "cgs" stand for that system's unit.
std::optional<double> unit_factor(std::string_view given, std::string_view wanted);

}  // namespace stiles
