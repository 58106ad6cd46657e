// The transforms work on a batch of spheres at once: one in each lane of a Pack.
#pragma once

#include "core/memory.hpp"
#include "fourier/complex_pack.hpp"

namespace stiles {

using SphereValues = Pack<double>;
inline constexpr int batch_size = lanes<double>;

template <class Real>
Real& lane_of(Pack<Real>& levels, int lane) {
  return reinterpret_cast<Real*>(&levels)[lane];
}
template <class Real>
Real lane_of(const Pack<Real>& levels, int lane) {
  return reinterpret_cast<const Real*>(&levels)[lane];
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
template <class Real>
class ZonalModes {
  using Wave = ComplexPack<Real>;

 public:
  ZonalModes(int latitudes, int orders)
      : shift_(group - latitudes / 2 % group),
        stride_((orders | 1) * group),
        values_((latitudes / group + 2) * stride_) {}

  CircleModes<Wave> circle(int j) { return {values_.data() + start(j)}; }
  CircleModes<const Wave> circle(int j) const { return {values_.data() + start(j)}; }

 private:
  static constexpr unsigned group = CircleModes<Wave>::group;

  std::size_t start(int j) const { return (j + shift_) / group * stride_ + (j + shift_) % group; }

  unsigned shift_;
  std::size_t stride_;
  AlignedVector<Wave> values_;
};

}  // namespace stiles
