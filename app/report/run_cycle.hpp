// The reversals of a run's magnetic field within a window, and its cycle if it has one.
#pragma once

#include <string>

#include "analysis/cycle.hpp"
#include "io/run/run_folder.hpp"
#include "io/run/series/series.hpp"
#include "io/run/series/window.hpp"

namespace stiles {

/// A cycle of the mean b_phi, anywhere on the meridional plane.
struct PlacedCycle {
  Cycle cycle;
  double radius = 0;    ///< where it is strongest, in cm
  double latitude = 0;  ///< the same, in degrees from the equator
  double parity = 0;    ///< from −1 for a dipolar field to 1 for a quadrupolar one
  double share = 0;     ///< of the mean toroidal field's energy
};

struct RunCycle {
  Cycle cycle;
  std::string source;                      ///< what was followed, and in which file
  std::vector<PlacedCycle> modes = {};     ///< the strongest first
  std::vector<std::string> warnings = {};  ///< of gaps and damage
};

/// Follows the longitude mean of b_phi near the top, then near the base of the convection, then the
/// axial dipole, and then the modes of the whole plane. `cycle` is that of the first that has one,
/// or else of the first that the run has recorded. Each keeps to its longest stretch without a gap.
RunCycle find_run_cycle(const RunFolder& run, const Config& config, const Series& series,
                        Window window);

/// The R of every new r/R: the stellar model's radius, or else the shell's top.
double whole_radius(const Star& star);

}  // namespace stiles
