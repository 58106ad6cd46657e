#pragma once

#include <vector>

#include "io/stars/stellar_model.hpp"

namespace stiles {

/// A convection zone of a model, in fractions of its radius.
struct ModelZone {
  double base = 0;
  double top = 0;
  bool has_base = false;  ///< or else it goes on to the model's innermost point
  bool has_top = false;   ///< or else to the outermost
  bool is_core = false;   ///< whether nothing lies beneath it, or only a few points at the centre
  std::size_t first = 0;  ///< its points
  std::size_t last = 0;

  double depth() const { return top - base; }
};

/// From the centre outwards, by the model's `likely_n2`.
std::vector<ModelZone> convection_zones(const StellarModel& model);

}  // namespace stiles
