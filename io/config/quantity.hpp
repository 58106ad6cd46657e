// Numbers and their units, read and written. Errors are InputError, and state the broken rule.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace stiles {

struct Unit {
  std::string name;
  double size;  ///< in cgs units
};

/// The first is the unit of a bare number.
using Units = std::vector<Unit>;

/// From seconds to years.
const Units& clock_units();
/// The period of rotation: of infinite size, and so refused, for a star at rest.
Unit rotations(double rotation_rate);

class Background;
/// The clock's, turnovers and rotations. One that the star lacks is of infinite size.
Units duration_units(const Background& background);

/// A finite number, times its unit if one follows.
double parse_quantity(std::string_view text, const Units& units = {});
/// A whole number that is not negative, in any notation that gives it exactly.
std::uint64_t parse_count(std::string_view text);
/// A short text from which parse_quantity gives the same bits back.
std::string format_quantity(double value, const Units& units = {});

/// The clock unit in which times of about this size are easy to read.
const Unit& readable_unit(double seconds);
/// For a message, in that unit: "20 min", "312.5 d" or "1200 yr".
std::string readable_time(double seconds);

}  // namespace stiles
