// Uneven radii, as smooth images of even ones.
#pragma once

#include <vector>

#include "core/grid.hpp"

namespace stiles {

/// Takes fractions of a shell's depth, from 0 to 1, to others. Where it crowds the radii, their
/// spacing is 1 − `stretch` times the even one.
class RadialMap {
 public:
  /// Crowds at `places`, which are ascending fractions of the depth. From each, the spacing rises
  /// as half a period of a cosine, up to a wall or halfway to the next place. The map so has no
  /// curvature at the walls, and stays smooth when they mirror it. Without places, it is even.
  RadialMap(double stretch, const std::vector<double>& places);
  /// Blends with a sine, which crowds at both walls and is curved there.
  static RadialMap sine(double stretch);

  double operator()(double even) const;
  /// Both walls included.
  std::vector<double> radii(int count, double inner_radius, double outer_radius) const;

 private:
  /// A part of the depth over which the spacing only rises or only falls.
  struct Ramp {
    double depth;
    bool rises;
  };

  explicit RadialMap(double stretch) : stretch_(stretch) {}
  /// The share of all radii that lie in a ramp.
  double share_of(Ramp ramp) const;

  double stretch_;
  std::vector<Ramp> ramps_;  // none for the sine, or for even radii
  double steepness_ = 0;     // the rise of the spacing over a ramp, for each share of the radii
};

/// The latitudes of uniform_mesh on any radii. A cell reaches halfway to the next radii.
Mesh mesh_on_radii(GridSize size, const std::vector<double>& radii);

}  // namespace stiles
