#include "physics/stretch.hpp"

namespace stiles {

RadialMap radial_map(RadialStretch stretch, Crowding usual, const Background& background) {
  const Crowding crowding = stretch.crowding == Crowding::automatic ? usual : stretch.crowding;
  if (crowding == Crowding::sine) return RadialMap::sine(stretch.strength);
  const Star& star = background.star();
  const Zone shell{star.inner_radius(), star.radius};
  const Zone zone = crowding == Crowding::walls ? shell : background.convection_zone();
  std::vector<double> places;
  for (const double r : {zone.base, zone.top}) {
    const bool is_wall = r <= shell.base || r >= shell.top;
    if (r == 0 || (is_wall && crowding == Crowding::interfaces)) continue;
    places.push_back((r - shell.base) / shell.depth());
  }
  return {stretch.strength, places};
}

}  // namespace stiles
