// A run's differential rotation, as a mean over longitude and over its window.
#pragma once

#include <vector>

#include "app/report/run_measures.hpp"

namespace stiles {

struct RotationProfile {
  /// From its means, or else its snapshots; empty without either. Throws InputError.
  static RotationProfile of(const RunMeasures& run);

  /// The rms difference over the rms of the `reference`, in its volume within 75° of the equator.
  /// NaN if either is empty.
  double misfit_from(const RotationProfile& reference) const;

  Mesh mesh;
  std::vector<double> rate;  ///< Ω − Ω★, as [radius][latitude]
};

}  // namespace stiles
