// Reversals of a magnetic field, and whether they come regularly enough to be a cycle.
#pragma once

#include <vector>

#include "analysis/statistics.hpp"

namespace stiles {

struct Cycle {
  int reversals = 0;
  Estimate period = {};       ///< of two reversals; NaN if noise could have made them
  double scatter = no_value;  ///< the standard deviation of single periods, over their mean

  bool is_found() const { return period.value > 0; }
};

/// A field at several places, as [place][sample], at even intervals of time.
using Record = std::vector<std::vector<double>>;

/// Follows the strongest patterns of the field. The result is that of the strongest one that has a
/// cycle, or else that of the strongest of all. `interval` is the time between samples.
Cycle find_cycle(Record record, double interval);

/// A cycle among the leading modes of a field.
struct CyclicMode {
  Cycle cycle;
  /// Of each mode that has this period, times the root of its share of the field's mean square. A
  /// travelling wave has two.
  std::vector<std::vector<double>> patterns;
};

/// Each distinct cycle, with the strongest first. Unlike find_cycle it suits many places, and finds
/// a cycle that holds little of the field.
std::vector<CyclicMode> find_cyclic_modes(Record record, double interval);

}  // namespace stiles
