// Means over longitude of the products of two fields, against radius and latitude.
#pragma once

#include "analysis/harmonic_flow.hpp"
#include "analysis/terms.hpp"
#include "core/grid.hpp"
#include "spectral/transform.hpp"

namespace stiles {

/// The latitudes are Gauss's, and as many as there are degrees. So a result has the shape of a
/// SpectralMap, and its integral over a sphere equals the sum over the degrees exactly.
class LatitudeProducts {
 public:
  LatitudeProducts(Truncation truncation, int radii);

  /// A scalar has one part, and a vector its radial, spheroidal and toroidal ones.
  using Parts = std::vector<std::span<const Complex>>;
  static Parts parts_of(const HarmonicVector& vector) {
    return {vector.radial, vector.spheroidal, vector.toroidal};
  }
  /// The second factor, a weight for each of its spheres, and where the product is added.
  struct Product {
    Parts other;
    std::vector<double> weights;
    SpectralMap& map;
  };

  /// All fields hold the same spheres, from the radius `first` on.
  void add(const Parts& field, int first, std::initializer_list<Product> products);

 private:
  using Values = std::array<std::vector<double>, 3>;
  void synthesize(const Parts& parts, Range levels, Values& values);

  SpectralShape shape_;
  int longitudes_;
  SphericalTransform transform_;
  Values one_, two_;
};

}  // namespace stiles
