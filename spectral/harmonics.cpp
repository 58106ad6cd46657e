#include "spectral/harmonics.hpp"

#include <numbers>
#include <utility>

namespace stiles {

GaussLatitudes::GaussLatitudes(int count) : latitude(count), weight(count) {
  for (int j = 0; 2 * j < count; ++j) {
    long double x = std::cos(std::numbers::pi * (j + 0.75) / (count + 0.5));
    long double slope = 0;
    // Newton's method on P_count(x), from a guess that is good to two digits or more.
    for (int iteration = 0; iteration < 6; ++iteration) {
      long double below = 0;
      long double value = 1;
      for (int l = 1; l <= count; ++l) {
        below = std::exchange(value, ((2 * l - 1) * x * value - (l - 1) * below) / l);
      }
      slope = count * (below - x * value) / (1 - x * x);
      x -= value / slope;
    }
    const int mirror = count - 1 - j;
    latitude[mirror] = mirror == j ? 0 : static_cast<double>(std::asin(x));
    latitude[j] = 0 - latitude[mirror];
    weight[j] = weight[mirror] = static_cast<double>(2 / ((1 - x * x) * slope * slope));
  }
}

}  // namespace stiles
