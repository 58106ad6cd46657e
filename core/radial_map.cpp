#include "core/radial_map.hpp"

#include <cmath>
#include <numbers>

namespace stiles {

using std::numbers::pi;

RadialMap::RadialMap(double stretch, const std::vector<double>& places)
    : stretch_(places.empty() ? 0 : stretch) {
  if (stretch_ == 0) return;
  ramps_.push_back({places.front(), false});
  for (std::size_t n = 1; n < places.size(); ++n) {
    for (const bool rises : {true, false})
      ramps_.push_back({(places[n] - places[n - 1]) / 2, rises});
  }
  ramps_.push_back({1 - places.back(), true});
  std::erase_if(ramps_, [](Ramp ramp) { return ramp.depth <= 0; });

  // All ramps are equally steep, so a thin layer stays fine throughout. Their shares add up to 1.
  double low = 0, high = 2.0 * ramps_.size();
  for (int halving = 0; halving < 64; ++halving) {
    steepness_ = (low + high) / 2;
    double shares = 0;
    for (const Ramp& ramp : ramps_) shares += share_of(ramp);
    (shares > 1 ? low : high) = steepness_;
  }
}

RadialMap RadialMap::sine(double stretch) { return RadialMap(stretch); }

// It solves depth = finest × share + steepness × share²/2.
double RadialMap::share_of(Ramp ramp) const {
  const double finest = 1 - stretch_;
  return 2 * ramp.depth / (finest + std::sqrt(finest * finest + 2 * steepness_ * ramp.depth));
}

double RadialMap::operator()(double even) const {
  if (ramps_.empty()) {
    const double centred = 2 * even - 1;
    return (std::lerp(centred, std::sin(pi / 2 * centred), stretch_) + 1) / 2;
  }
  if (even <= 0 || even >= 1) return even;
  double passed = 0;
  for (const Ramp& ramp : ramps_) {
    const double share = share_of(ramp);
    if (even <= share) {
      const double wave = (ramp.rises ? -share : share) / pi * std::sin(pi * even / share);
      return passed + (1 - stretch_) * even + steepness_ * share / 2 * (even + wave);
    }
    even -= share;
    passed += ramp.depth;
  }
  return 1;
}

std::vector<double> RadialMap::radii(int count, double inner_radius, double outer_radius) const {
  std::vector<double> all(count);
  for (int k = 0; k < count; ++k) {
    all[k] = std::lerp(inner_radius, outer_radius, (*this)(1.0 * k / (count - 1)));
  }
  return all;
}

Mesh mesh_on_radii(GridSize size, const std::vector<double>& radii) {
  Mesh mesh = uniform_mesh(size, radii.front(), radii.back());
  mesh.radius = radii;
  for (int k = 0; k < size.radius; ++k) {
    mesh.radius_weight[k] =
        (radii[std::min(k + 1, size.radius - 1)] - radii[std::max(k - 1, 0)]) / 2;
  }
  return mesh;
}

}  // namespace stiles
