// Tridiagonal systems along the radius or along the meridians, across the ranks that share them.
#pragma once

#include "core/decomposition.hpp"
#include "core/threads.hpp"
#include "iles/diffusion/diffusion_terms.hpp"

namespace stiles::iles {

/// Each column of each component has its own matrix, which is the same on all lines. Elimination
/// passes from rank to rank, and substitution comes back, in batches of lines.
template <class Real>
class LineSolver {
 public:
  /// `direction` is north or up.
  LineSolver(const Decomposition& parts, Component direction, int components);

  /// Row n of component c's matrix is `row(c, n)`, with `row_scale(c, n)` × `column_part(c, i)`
  /// added to the diagonal in column i. The diagonal must dominate.
  template <class MatrixRow, class RowScale, class ColumnPart>
  void factorize(MatrixRow row, RowScale row_scale, ColumnPart column_part) {
    in_parallel(std::min(threads_, components_), [&](int part) {
      const Range own = share(components_, std::min(threads_, components_), part);
      std::vector<double> parts(padded<Real>(longitudes_));
      for (int c = own.begin; c < own.end; ++c) {
        for (int i = 0; i < longitudes_; ++i) parts[i] = column_part(c, i);
        std::vector<double> inverse(parts.size());
        for (int n = 0; n < own_.end; ++n) {
          const ThreePoints points = rows_[c][n] = row(c, n);
          const double link = n == 0 ? 0 : points.before * rows_[c][n - 1].after;
          const double scale = row_scale(c, n);
          for (std::size_t i = 0; i < parts.size(); ++i) {
            inverse[i] = 1 / (points.own + scale * parts[i] - link * inverse[i]);
          }
          if (own_.contains(n)) std::ranges::copy(inverse, pivots_.row(0, n, c).data);
        }
      }
    });
  }

  /// Replaces right-hand sides by solutions, and overwrites one layer of ghosts. Collective.
  void solve(Field<Real>& values);

 private:
  Row<Real> at(Field<Real>& values, int line, int n, int c) const {
    return direction_ == up ? values.row(n, line, c) : values.row(line, n, c);
  }
  void eliminate(Field<Real>& values, int line) const;
  void substitute(Field<Real>& values, int line) const;
  /// Passes row n of some lines to the rank on one `side`, −1 or 1, or takes it from there. Beyond
  /// the ends of the lines there is no rank, and the row that comes is zero.
  void send(Field<Real>& values, Range lines, int n, int side);
  void receive(Field<Real>& values, Range lines, int n, int side);
  bool has_neighbour(int side) const { return side < 0 ? own_.begin > 0 : own_.end < length_; }

  Communicator ranks_;
  Component direction_;
  int components_;
  int longitudes_;
  int length_;
  Range own_, lines_;
  int rank_stride_;
  int threads_ = thread_count();
  std::vector<std::vector<ThreePoints>> rows_;
  Field<Real> pivots_;  // their reciprocals
  std::vector<Real> message_;
};

}  // namespace stiles::iles
