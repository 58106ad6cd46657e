// The Fourier transform of circles that are stored as rows, as many at a time as a pack has lanes.
#pragma once

#include "core/field.hpp"
#include "fourier/real_fourier.hpp"

namespace stiles {

/// A spectrum has as many columns as the circle has values, which is an even number. Columns 2m and
/// 2m + 1 hold the real and imaginary parts of wavenumber m. Both the mean and the shortest wave
/// are real, so the shortest takes column 1. Rows are read and written in whole packs.
template <class Real>
class CircleTransform {
 public:
  struct Rows {
    std::array<Real*, lanes<Real>> starts;
    std::array<Real*, lanes<Real>> next;  ///< the batch after this one, which is fetched meanwhile
  };

  explicit CircleTransform(int longitudes);

  static int wavenumber(int column, int longitudes) {
    return column == 1 ? longitudes / 2 : column / 2;
  }
  /// `row(n)` for the batch that starts at `first`. A short batch repeats the last of the `count`.
  template <class Find>
  static Rows batch(int first, int count, Find row) {
    Rows rows{};
    for (int lane = 0; lane < lanes<Real>; ++lane) {
      rows.starts[lane] = row(std::min(first + lane, count - 1));
      rows.next[lane] = row(std::min(first + lanes<Real> + lane, count - 1));
    }
    return rows;
  }

  /// Between circles and `spectra`. synthesize() wraps the circles.
  void analyze(const Rows& circles);
  void synthesize(const Rows& circles);
  /// Between some columns of `spectra` and the starts of rows. Load the lower columns first.
  void store(Range columns, const Rows& rows) const;
  void load(Range columns, const Rows& rows);

  AlignedVector<Pack<Real>> spectra;  ///< by column, with a circle in each lane

 private:
  int longitudes_;
  RealFourier<Real> fourier_;
  AlignedVector<Pack<Real>> values_;
};

}  // namespace stiles
