// One rank's part of a field, with ghost cells.
#pragma once

#include <limits>
#include <span>

#include "core/grid.hpp"
#include "core/memory.hpp"
#include "core/simd.hpp"

namespace stiles {

/// How many planes and rows of a Field are kept at a time; 0 keeps all. A field that keeps fewer
/// is a ring buffer: a sweep indexes it like any other, and it stays in cache.
struct Ring {
  int planes = 0;
  int rows = 0;
};

/// Fetches `count` components of a row into cache, a share for each pack of a kernel.
template <class Real, int count>
struct Lookahead {
  Row<const Real> row;

  /// With i = padded(longitudes), it fetches the rest, as each component is a pack longer.
  void fetch(int i) const {
    constexpr int line = cache_line / sizeof(Real);
    unrolled<(count * lanes<Real> + line - 1) / line>(
        [&](int n) { row.prefetch(count * i + n * line); });
  }
};

/// Values stored as [radius][latitude][component][longitude], and indexed globally. Whoever writes
/// a row that a zonal stencil reads must wrap it; fill and assign do.
template <class Real>
class Field {
 public:
  Field() = default;
  Field(Block block, int halo, int components = 1, Ring ring = {})
      : block_(block),
        halo_(halo),
        components_(components),
        stride_(padded<Real>(block.longitudes) + lanes<Real>),
        row_offsets_(offsets(block.latitude, ring.rows, std::size_t{1} * components * stride_)) {
    const std::size_t plane = extent(row_offsets_, std::size_t{1} * components * stride_);
    plane_offsets_ = offsets(block.radius, ring.planes, plane);
    values_.assign(extent(plane_offsets_, plane) + lanes<Real>, unset);
  }

  const Block& block() const { return block_; }
  int components() const { return components_; }
  /// The distance from one component of a row to the next.
  int stride() const { return stride_; }

  Row<Real> row(int k, int j, int component = 0) {
    return {values_.data() + offset(k, j, component)};
  }
  Row<const Real> row(int k, int j, int component = 0) const {
    return {values_.data() + offset(k, j, component)};
  }

  /// The row that is stored after (k, j), for a kernel to fetch while it works on that one: rows
  /// are too short for the processor to foresee it.
  template <int count>
  Lookahead<Real, count> after(int k, int j, int component = 0) const {
    k = std::min(k, block_.radius.end - 1 + halo_);
    return {row(k, std::min(j + 1, block_.latitude.end - 1 + halo_), component)};
  }

  /// The same for a kernel that goes a plane at a time: the row above (k, j).
  template <int count>
  Lookahead<Real, count> above(int k, int j, int component = 0) const {
    return {row(std::min(k + 1, block_.radius.end - 1 + halo_), j, component)};
  }

  /// Sets a component to `value(k, j, i)` over the block.
  template <class Function>
  void fill(int component, Function value) {
    for_each_row(block_, [&](int k, int j) {
      const Row<Real> circle = row(k, j, component);
      for (int i = 0; i < block_.longitudes; ++i)
        circle.data[i] = static_cast<Real>(value(k, j, i));
      circle.wrap(block_.longitudes);
    });
  }
  /// Sets a component from a dense array over the block.
  void assign(int component, std::span<const double> dense) {
    fill(component, [&](int k, int j, int i) { return dense[block_.row_offset(k, j) + i]; });
  }
  void copy_to(int component, std::span<double> dense) const {
    for_each_row(block_, [&](int k, int j) {
      std::copy_n(row(k, j, component).data, block_.longitudes, &dense[block_.row_offset(k, j)]);
    });
  }

 private:
#ifdef NDEBUG
  static constexpr Real unset = 0;
#else
  static constexpr Real unset = std::numeric_limits<Real>::quiet_NaN();
#endif

  std::vector<std::size_t> offsets(Range range, int kept, std::size_t step) const {
    std::vector<std::size_t> result(range.widened(halo_).size());
    for (std::size_t n = 0; n < result.size(); ++n) result[n] = (kept > 0 ? n % kept : n) * step;
    return result;
  }
  static std::size_t extent(const std::vector<std::size_t>& starts, std::size_t step) {
    return *std::max_element(starts.begin(), starts.end()) + step;
  }
  std::size_t offset(int k, int j, int component) const {
    return plane_offsets_[k - block_.radius.begin + halo_] +
           row_offsets_[j - block_.latitude.begin + halo_] + (component * stride_ + lanes<Real>);
  }

  Block block_;
  int halo_ = 0;
  int components_ = 0;
  int stride_ = 0;
  std::vector<std::size_t> row_offsets_;
  std::vector<std::size_t> plane_offsets_;
  AlignedVector<Real> values_;
};

}  // namespace stiles
