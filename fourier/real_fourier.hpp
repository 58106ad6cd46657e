// The Fourier transform of as many real circles as a pack has lanes.
#pragma once

#include <numbers>

#include "fourier/complex_fourier.hpp"

namespace stiles {

/// Between values f_n and amplitudes a_m = Σ f_n exp(−2πi mn/length)/length, for m from 0 up to,
/// but without, `modes`, which is at most length/2 + 1.
///
/// The values of an even length are taken in pairs, as a complex line of half that length. Its
/// modes m and length/2 − m together give the same two of the circle.
template <class Real>
class RealFourier {
  using Wave = ComplexPack<Real>;

 public:
  explicit RealFourier(int length)
      : length_(length),
        half_(length % 2 == 0 ? length / 2 : 0),
        complex_(half_ > 0 ? half_ : length),
        line_(half_ > 0 ? half_ : 2 * length) {
    for (int m = 0; 2 * m <= half_; ++m) {
      const double angle = 2 * std::numbers::pi * m / length;
      turns_.emplace_back(-std::sin(angle), std::cos(angle));
    }
  }

  /// Calls `put(m, amplitude)`.
  template <class Put>
  [[gnu::flatten]] void analyze(const Pack<Real>* values, int modes, Put put) {
    Wave* const line = line_.data();
    const Real scale = Real{1} / length_;
    if (half_ == 0) {
      for (int n = 0; n < length_; ++n) line[length_ + n] = {values[n], splat<Real>(0)};
      complex_.forward(line + length_, line);
      for (int m = 0; m < modes; ++m) put(m, line[m] * scale);
      return;
    }
    complex_.forward(reinterpret_cast<const Wave*>(values), line);
    const int half = half_;
    put(0, Wave{(line[0].re + line[0].im) * scale, splat<Real>(0)});
    if (half < modes) put(half, Wave{(line[0].re - line[0].im) * scale, splat<Real>(0)});
    const std::complex<Real>* turns = turns_.data();
    for (int m = 1; 2 * m <= half; ++m) {
      const Wave low = line[m] * (scale / 2), high = line[half - m].conjugate() * (scale / 2);
      const Wave even = low + high, odd = (low - high).times(std::conj(turns[m]));
      if (m < modes) put(m, even + odd);
      if (half - m < modes) put(half - m, (even - odd).conjugate());
    }
  }

  /// Calls `get(m)`. The higher modes are zero.
  template <class Get>
  [[gnu::flatten]] void synthesize(int modes, Get get, Pack<Real>* values) {
    Wave* const line = line_.data();
    const auto mode = [&](int m) { return m < modes ? Wave(get(m)) : Wave{}; };
    if (half_ == 0) {
      line[0] = mode(0);
      for (int m = 1; 2 * m < length_; ++m) line[length_ - m] = (line[m] = mode(m)).conjugate();
      complex_.backward(line, line + length_);
      for (int n = 0; n < length_; ++n) values[n] = line[length_ + n].re;
      return;
    }
    const int half = half_;
    const Pack<Real> mean = mode(0).re, zigzag = mode(half).re;
    line[0] = {mean + zigzag, mean - zigzag};
    const std::complex<Real>* turns = turns_.data();
    for (int m = 1; 2 * m <= half; ++m) {
      const Wave low = mode(m), high = mode(half - m).conjugate();
      const Wave even = low + high, odd = (low - high).times(turns[m]);
      line[m] = even + odd;
      line[half - m] = (even - odd).conjugate();
    }
    complex_.backward(line, reinterpret_cast<Wave*>(values));
  }

 private:
  int length_;
  int half_;  // 0 for an odd length
  ComplexFourier<Real> complex_;
  std::vector<std::complex<Real>> turns_;  // i exp(2πi m/length)
  AlignedVector<Wave> line_;
};

}  // namespace stiles
