// The complex Fourier transform of one circle.
#pragma once

#include <complex>
#include <memory>

#include "core/memory.hpp"

namespace stiles {

template <class Real>
class CircleTransform {
 public:
  explicit CircleTransform(int longitudes);
  ~CircleTransform();
  CircleTransform(const CircleTransform&) = delete;
  CircleTransform& operator=(const CircleTransform&) = delete;

  /// From `values` to `waves` and back. The two together multiply by the number of longitudes.
  void forward();
  void backward();

  AlignedVector<std::complex<Real>> values;
  AlignedVector<std::complex<Real>> waves;

 private:
  struct Plans;
  std::unique_ptr<Plans> plans_;
};

}  // namespace stiles
