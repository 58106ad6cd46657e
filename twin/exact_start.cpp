#include "twin/exact_start.hpp"

namespace stiles::twin {

bool start_exactly(Unknown& potential, const BandMatrix& slope, const PoloidalVector& vector,
                   int degree, const std::vector<RadialNode>& nodes, Profiles& scratch) {
  const auto lever = [&](int k) {
    return nodes[k].radius * (vector.has_density ? nodes[k].density : 1);
  };
  const auto to_radial = [&](int k) {
    return degree * (degree + 1.0) / (lever(k) * nodes[k].radius);
  };
  scratch.reshape_like(vector.radial);
  scratch.fill([&](int k, int n) { return vector.radial(k, n) / to_radial(k); });
  potential.start(scratch);
  multiply(slope, potential.now, scratch);
  double misfit = 0, size = 0;
  for (int k = 0; k < scratch.radii(); ++k) {
    for (int n = 0; n < scratch.columns(); ++n) {
      const double radial = vector.radial.row(k)[n], spheroidal = vector.spheroidal.row(k)[n];
      misfit += std::abs(potential.now.row(k)[n] * to_radial(k) - radial) +
                std::abs(scratch.row(k)[n] / lever(k) - spheroidal);
      size += std::abs(radial) + std::abs(spheroidal);
    }
  }
  return misfit <= 1e-9 * size;
}

}  // namespace stiles::twin
