// Explicit vectors along longitude. Kernels name rows, then write their formula once for a Pack.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>
#include <type_traits>
#include <utility>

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

/// The named lanes of two packs, counted on from the first into the second.
template <int... lane, class Real>
Pack<Real> shuffled(Pack<Real> first, Pack<Real> second) {
#if defined(__clang__) || __GNUC__ >= 12
  return __builtin_shufflevector(first.data, second.data, lane...);
#else
  return __builtin_shuffle(first.data, second.data, decltype(first.data < second.data){lane...});
#endif
}

/// The pack that starts `shift` lanes into `first`, and goes on into `second`.
template <int shift, class Real>
Pack<Real> straddle(Pack<Real> first, Pack<Real> second) {
#ifdef __AVX512F__  // GCC 12 does not find this instruction by itself.
  return reinterpret_cast<typename Pack<Real>::register_type>(
      _mm512_alignr_epi32(reinterpret_cast<__m512i>(second.data),
                          reinterpret_cast<__m512i>(first.data), shift * sizeof(Real) / 4));
#else
  return [&]<int... lane>(std::integer_sequence<int, lane...>) {
    return shuffled<(shift + lane)...>(first, second);
  }(std::make_integer_sequence<int, lanes<Real>>());
#endif
}

/// Calls `work(0)` to `work(count - 1)` without a loop, so that small arrays stay in registers.
template <int count, class Work>
[[gnu::flatten]] void unrolled([[maybe_unused]] Work work) {
  [&]<int... n>(std::integer_sequence<int, n...>) {
    (work(n), ...);
  }(std::make_integer_sequence<int, count>());
}

template <class Real, int count>
struct NativeVector {
  using Type [[gnu::vector_size(count * sizeof(Real))]] = Real;
};

/// Consecutive values, read and written a pack at a time.
template <class Value>
struct Row {
  using Real = std::remove_const_t<Value>;
  Value* data;

  Pack<Real> operator[](int i) const { return Pack<Real>::load_unaligned(data + i); }
  void set(int i, Pack<Real> values) const { values.store_unaligned(data + i); }
  /// The same for packs of double on a row of float.
  template <class Wide>
  Pack<Wide> as(int i) const {
    Part<Wide> part;
    std::memcpy(&part, data + i, sizeof(part));
    return __builtin_convertvector(part, typename Pack<Wide>::register_type);
  }
  template <class Wide>
  void set_from(int i, Pack<Wide> values) const {
    const Part<Wide> part = __builtin_convertvector(values.data, Part<Wide>);
    std::memcpy(data + i, &part, sizeof(part));
  }
  void prefetch(int i) const {
    __builtin_prefetch(data + i, 0, 2);
    asm volatile("");  // GCC drops the calls of a function that does nothing else.
  }
  Row operator+(int shift) const { return {data + shift}; }

  /// Continues a circle of `count` values periodically, to one value before its first pack and one
  /// after its last. A last, partial pack then repeats true values, so kernels need no scalar tail.
  void wrap(int count) const {
    data[-1] = data[count - 1];
    if (count % lanes<Real> == 0) {
      data[count] = data[0];
    } else if (count > lanes<Real>) {
      set(count, (*this)[0]);
    } else {
      for (int i = count; i <= lanes<Real>; ++i) data[i] = data[i - count];
    }
  }

 private:
  template <class Wide>
  using Part = typename NativeVector<Real, lanes<Wide>>::Type;
};

/// Calls `kernel(i)` for each pack of a circle, and meanwhile fetches what is `wanted` next; see
/// Lookahead.
template <class Real, class Kernel, class... Rows>
[[gnu::always_inline]] inline void for_each_pack(int count, Kernel kernel, Rows... wanted) {
  for (int i = 0; i < count; i += lanes<Real>) (wanted.fetch(i), ...), kernel(i);
  (wanted.fetch(padded<Real>(count)), ...);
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
