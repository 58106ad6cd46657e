// Explicit vectors along longitude. Kernels name rows, then write their formula once for a Pack.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <type_traits>

// GCC 12 warns of the undefined operands in its own AVX-512 intrinsics (GCC bug 105593).
#pragma GCC diagnostic push
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

namespace stiles {

template <class Real>
using Pack = xsimd::batch<Real>;
template <class Real>
inline constexpr int lanes = static_cast<int>(Pack<Real>::size);

/// `count` rounded up to whole packs.
template <class Real>
constexpr int padded(int count) {
  return (count + lanes<Real> - 1) / lanes<Real> * lanes<Real>;
}

template <class Real>
Pack<Real> splat(double value) {
  return Pack<Real>(static_cast<Real>(value));
}

/// Consecutive values, read and written a pack at a time.
template <class Value>
struct Row {
  using Real = std::remove_const_t<Value>;
  Value* data;

  Pack<Real> operator[](int i) const { return Pack<Real>::load_unaligned(data + i); }
  void set(int i, Pack<Real> values) const { values.store_unaligned(data + i); }
  void prefetch(int i) const { __builtin_prefetch(data + i, 0, 2); }
  Row operator+(int shift) const { return {data + shift}; }

  /// Continues a circle of `count` values periodically: one to the left, a pack to the right. The
  /// lanes of a last, partial pack then repeat true values, and kernels need no scalar tail.
  void wrap(int count) const {
    data[-1] = data[count - 1];
    if (count >= lanes<Real>) return set(count, (*this)[0]);
    for (int i = 0; i < lanes<Real>; ++i) data[count + i] = data[i];
  }
};

/// Calls `kernel(i)` for each pack of a circle.
template <class Real, class Kernel>
[[gnu::always_inline]] inline void for_each_pack(int count, Kernel kernel) {
  for (int i = 0; i < count; i += lanes<Real>) kernel(i);
}

template <class Real>
std::array<Real, lanes<Real>> lanes_of(Pack<Real> values) {
  std::array<Real, lanes<Real>> each{};
  values.store_unaligned(each.data());
  return each;
}

template <class Real>
double largest_lane(Pack<Real> values) {
  const auto each = lanes_of(values);
  return *std::max_element(each.begin(), each.end());
}

template <class Real>
double sum_of_lanes(Pack<Real> values) {
  const auto each = lanes_of(values);
  return std::accumulate(each.begin(), each.end(), 0.0);
}

/// Treats denormal numbers, which are very slow, as zero for its lifetime.
class FlushDenormals {
#ifdef __SSE2__
 public:
  FlushDenormals() { _mm_setcsr(saved_ | flush_to_zero | denormals_are_zero); }
  ~FlushDenormals() { _mm_setcsr(saved_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  static constexpr unsigned flush_to_zero = 0x8000;
  static constexpr unsigned denormals_are_zero = 0x40;
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace stiles
