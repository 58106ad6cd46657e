// An effective coefficient as a table, which needs no shape and no values for the ends of the
// spectrum.
#pragma once

#include "analysis/fit_data.hpp"

namespace stiles {

struct MeasuredTable {
  CoefficientTable table;     ///< empty if no value is sound
  double measured_share = 0;  ///< of the part's values; the others are filled in
};

/// It takes the values that exceed their errors, as those of both neighbouring degrees do: a lone
/// one is likely to be chance. Any other value becomes the geometric mean of its
/// neighbours in radius and degree.
MeasuredTable tabulate(const MapPart& part);

}  // namespace stiles
