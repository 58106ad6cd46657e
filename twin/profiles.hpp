// The modes of one degree along the radius, and the banded matrices that act on them.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/grid.hpp"
#include "core/memory.hpp"
#include "core/simd.hpp"

namespace stiles::twin {

/// A row whose value is set in place of an equation: to the sum of these weights times the rows
/// above it, which is zero if there are none.
struct FixedRow {
  int row;
  std::vector<double> weights = {};
};

/// At each radius, a row with the real and imaginary parts of each order, read a pack at a time.
/// The padding of a row is zero.
class Profiles {
 public:
  Profiles() = default;
  Profiles(int radii, int orders) { reshape(radii, orders); }
  /// For scratch space, whose values are lost.
  void reshape(int radii, int orders) {
    radii_ = radii;
    packs_ = padded<double>(2 * orders) / lanes<double>;
    if (std::ssize(values_) < radii * packs_) values_.resize(radii * packs_, Pack<double>(0.0));
  }
  void reshape_like(const Profiles& other) { reshape(other.radii_, other.columns() / 2); }

  int radii() const { return radii_; }
  int packs() const { return packs_; }
  int columns() const { return packs_ * lanes<double>; }
  Pack<double>& operator()(int k, int pack) { return values_[k * packs_ + pack]; }
  const Pack<double>& operator()(int k, int pack) const { return values_[k * packs_ + pack]; }
  double* row(int k) { return reinterpret_cast<double*>(&(*this)(k, 0)); }
  const double* row(int k) const { return reinterpret_cast<const double*>(&(*this)(k, 0)); }

  /// Sets each pack to `value(k, pack)`.
  template <class Function>
  [[gnu::flatten]] void fill(Function value) {
    Pack<double>* out = values_.data();
    for (int k = 0, radii = radii_, packs = packs_; k < radii; ++k) {
      for (int pack = 0; pack < packs; ++pack) *out++ = value(k, pack);
    }
  }
  void clear() { std::ranges::fill(values_, Pack<double>(0.0)); }
  /// The rows ascend.
  void fix(const std::vector<FixedRow>& rows);

 private:
  int radii_ = 0;
  int packs_ = 0;
  AlignedVector<Pack<double>> values_;
};

struct BandRow {
  static constexpr int widest = 7;

  Range columns;
  std::array<double, widest> values{};

  double& operator[](int column) { return values[column - columns.begin]; }
  double operator[](int column) const { return values[column - columns.begin]; }
};

/// Neither end of a row's columns lies before that of the row above, so elimination fills nothing.
using BandMatrix = std::vector<BandRow>;

/// Gives `result` the shape of `profiles`.
void multiply(const BandMatrix& matrix, const Profiles& profiles, Profiles& result);

/// A banded matrix of any width, whose columns lie as those of a BandMatrix do.
class WideBand {
 public:
  WideBand() = default;
  /// Of zeros. No row has more than `width` columns.
  WideBand(std::vector<Range> columns, int width)
      : width_(width), columns_(std::move(columns)), values_(columns_.size() * width) {}
  WideBand(const BandMatrix& matrix);

  int rows() const { return static_cast<int>(columns_.size()); }
  int width() const { return width_; }
  Range columns(int k) const { return columns_[k]; }
  /// Row k, to be indexed by the column.
  double* operator[](int k) { return &values_[k * width_ - columns_[k].begin]; }
  const double* operator[](int k) const { return &values_[k * width_ - columns_[k].begin]; }
  /// Puts `matrix` in each row and column whose number is `part` modulo `parts`.
  void interleave(const BandMatrix& matrix, int part, int parts);
  /// Replaces a row by the equation that fixes it, whose right-hand side is zero.
  void fix(const FixedRow& fixed);

 private:
  int width_ = 0;
  std::vector<Range> columns_;
  std::vector<double> values_;
};

/// LU factors, without pivoting: the matrices here are those of positive definite operators.
class BandSolver {
 public:
  BandSolver() = default;
  BandSolver(WideBand matrix, const std::vector<FixedRow>& fixed_rows);

  void solve(Profiles& profiles) const;

 private:
  WideBand factors_;  // with the reciprocals of the pivots
  std::vector<int> fixed_rows_;
};

}  // namespace stiles::twin
