// The transforms work on a batch of spheres at once: one in each lane of a Pack.
#pragma once

#include "core/memory.hpp"
#include "core/simd.hpp"

namespace stiles {

using Levels = Pack<double>;
inline constexpr int batch_size = lanes<double>;

inline double& lane_of(Levels& levels, int lane) {
  return reinterpret_cast<double*>(&levels)[lane];
}
inline double lane_of(const Levels& levels, int lane) {
  return reinterpret_cast<const double*>(&levels)[lane];
}

/// One complex amplitude on each sphere of a batch.
struct Amplitudes {
  Levels re = Levels(0.0);
  Levels im = Levels(0.0);

  Amplitudes operator+(const Amplitudes& other) const { return {re + other.re, im + other.im}; }
  Amplitudes operator-(const Amplitudes& other) const { return {re - other.re, im - other.im}; }
  Amplitudes operator*(double factor) const { return {re * factor, im * factor}; }
  Amplitudes times_i(double factor) const { return {im * -factor, re * factor}; }
  void add(double factor, const Amplitudes& other) {
    re = xsimd::fma(Levels(factor), other.re, re);
    im = xsimd::fma(Levels(factor), other.im, im);
  }
};

/// A batch of spheres halfway through a transform: the amplitude of each order at each latitude.
class ZonalModes {
 public:
  // An odd stride spreads the latitudes of one order over the sets of the cache.
  ZonalModes(int latitudes, int orders)
      : stride_(orders | 1), values_(std::size_t{1} * latitudes * stride_) {}

  Amplitudes* circle(int j) { return values_.data() + j * stride_; }
  const Amplitudes* circle(int j) const { return values_.data() + j * stride_; }

 private:
  int stride_;
  AlignedVector<Amplitudes> values_;
};

}  // namespace stiles
