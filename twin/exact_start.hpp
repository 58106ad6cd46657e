// A start from a state that the solver itself has described loses nothing.
#pragma once

#include "twin/equations.hpp"

namespace stiles::twin {

/// The poloidal part of a vector a, where density × a has no divergence.
struct PoloidalVector {
  const Profiles& radial;
  const Profiles& spheroidal;
  bool has_density;
};

/// Starts `potential` from the radial part alone. Returns whether it then gives the whole vector
/// back with its `slope`, to round-off.
bool start_exactly(Unknown& potential, const BandMatrix& slope, const PoloidalVector& vector,
                   int degree, const std::vector<RadialNode>& nodes, Profiles& scratch);

}  // namespace stiles::twin
