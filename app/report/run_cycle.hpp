// The reversals of a run's magnetic field within a window, and its cycle if it has one.
#pragma once

#include <string>

#include "analysis/cycle.hpp"
#include "io/run/run_folder.hpp"
#include "io/run/series/series.hpp"
#include "io/run/series/window.hpp"

namespace stiles {

struct RunCycle {
  Cycle cycle;
  std::string source;  ///< what was followed, and in which file
};

/// Follows the longitude mean of b_phi near the top, then near the base of the convection, and then
/// the axial dipole. The result is that of the first that has a cycle, or else of the first that
/// the run has recorded. Throws InputError for a damaged file.
RunCycle find_run_cycle(const RunFolder& run, const Config& config, const Series& series,
                        Window window);

}  // namespace stiles
