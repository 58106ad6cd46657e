// Which values of an effective coefficient a fit takes.
#pragma once

#include <span>
#include <vector>

#include "analysis/effective.hpp"
#include "analysis/fit.hpp"

namespace stiles {

/// The values for m ≠ 0 in one part of a map.
struct MapPart {
  const EffectiveMap& map;
  SpectralShape shape;
  std::span<const double> fractions;  ///< every radius, over that of the shell's top
  Range radii;
  Range degrees;

  std::vector<FitPoint> points(bool robust_only) const;
  double median_value(bool robust_only) const;
};

struct FitData {
  std::vector<FitPoint> points;
  bool selected = true;       ///< whether they are the robust values, or all
  double selection_bias = 0;  ///< the median of the robust values over that of all, less 1
  bool positive_only =
      false;  ///< whether they are all that are above zero, for want of robust ones
};

/// The robust values, as in the paper. If they exceed the tolerated bias, it is all values instead,
/// at the radii where their mean is clearly above zero, provided that half of the radii are such.
/// If some are robust but too few, it is the values above zero.
FitData choose_fit_data(const MapPart& part);

}  // namespace stiles
