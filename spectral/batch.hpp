// The transforms work on a batch of spheres at once: one in each lane of a Pack.
#pragma once

#include "core/memory.hpp"
#include "fourier/complex_pack.hpp"

namespace stiles {

using SphereValues = Pack<double>;
inline constexpr int batch_size = lanes<double>;

inline double& lane_of(SphereValues& levels, int lane) {
  return reinterpret_cast<double*>(&levels)[lane];
}
inline double lane_of(const SphereValues& levels, int lane) {
  return reinterpret_cast<const double*>(&levels)[lane];
}

/// One complex amplitude on each sphere of a batch.
using Amplitudes = ComplexPack<double>;

/// The amplitudes of the orders along one circle, which lie `group` apart.
template <class Value>
struct CircleModes {
  static constexpr int group = 4;

  Value* first;

  Value& operator[](int column) const { return first[column * group]; }
};

/// A batch of spheres halfway through a transform: the amplitude of each order at each latitude.
/// One transform walks along the latitudes and the other along the orders, so a few latitudes are
/// interleaved, counted from the equator, and neither strides far for each value.
class ZonalModes {
 public:
  ZonalModes(int latitudes, int orders)
      : shift_(group - latitudes / 2 % group),
        stride_((orders | 1) * group),
        values_((latitudes / group + 2) * stride_) {}

  CircleModes<Amplitudes> circle(int j) { return {values_.data() + start(j)}; }
  CircleModes<const Amplitudes> circle(int j) const { return {values_.data() + start(j)}; }

 private:
  static constexpr unsigned group = CircleModes<Amplitudes>::group;

  std::size_t start(int j) const { return (j + shift_) / group * stride_ + (j + shift_) % group; }

  unsigned shift_;
  std::size_t stride_;
  AlignedVector<Amplitudes> values_;
};

}  // namespace stiles
