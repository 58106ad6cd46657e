// Which part of a stellar model to simulate.
#pragma once

#include "io/stars/convection_zone.hpp"
#include "physics/star_table.hpp"

namespace stiles {

/// The inner wall of a shell that stands in for a full sphere, over its top.
inline constexpr double hole_size = 0.15;
/// A chosen top lies where the shell's convecting part is this many density scale heights deep, if
/// each were as short as the last.
inline constexpr double steepest_top = 9;
/// A chosen stable layer is this share of the convecting depth.
inline constexpr double layer_share = 0.25;

/// In fractions of the model's radius. With a bottom of 0 it is a full sphere.
struct ModelShell {
  double bottom = 0;
  double top = 0;
  ModelZone zone;  ///< from the bottom to the top, if the model has no N²
};

struct ShellWish {
  bool has_bottom = false;  ///< whether the table's were given
  bool has_top = false;
  bool may_reach_centre = false;
};

/// The model must be complete. Throws InputError if the shell lies outside the model, holds no
/// convection, or needs a `bottom`.
ModelShell choose_shell(const StellarModel& model, const StarTable& table, ShellWish wish);

double hole_within(double top);

}  // namespace stiles
