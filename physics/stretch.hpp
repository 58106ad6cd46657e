// Where a run's radii crowd.
#pragma once

#include "core/radial_map.hpp"
#include "physics/background.hpp"

namespace stiles {

enum class Crowding {
  automatic,   ///< `sine` in the spectral solver, and `walls` in the MPDATA solver
  sine,        ///< at both walls, by RadialMap::sine
  walls,       ///< the centre of a full sphere is none
  interfaces,  ///< where the convection meets a stable layer
  edges        ///< at both ends of the convecting part, be they walls or interfaces
};

struct RadialStretch {
  double strength = 0;  ///< the finest spacing is 1 − strength times the even one
  Crowding crowding = Crowding::automatic;
};

/// `usual` stands in for Crowding::automatic.
RadialMap radial_map(RadialStretch stretch, Crowding usual, const Background& background);

}  // namespace stiles
