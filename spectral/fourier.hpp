// The transform between orders and longitudes, for one circle of a batch of spheres.
#pragma once

#include <stdexcept>

#include "fourier/real_fourier.hpp"
#include "spectral/batch.hpp"

namespace stiles {

template <class Real>
class FourierTransform {
  using Wave = ComplexPack<Real>;

 public:
  /// Needs more than 2 (orders − 1) longitudes.
  FourierTransform(int orders, int longitudes) : orders_(orders), fourier_(longitudes) {
    if (longitudes <= 2 * (orders - 1)) throw std::invalid_argument("too few longitudes");
  }

  /// Meanwhile it fetches the `next` modes, which lie too far apart for the processor to foresee.
  [[gnu::noinline]] void synthesize(CircleModes<Wave> modes, Pack<Real>* values,
                                    CircleModes<Wave> next) {
    const auto get = [modes, next](int n) {
      __builtin_prefetch(&next[n].re, 0, 2), __builtin_prefetch(&next[n].im, 0, 2);
      return modes[n];
    };
    fourier_.synthesize(orders_, get, values);
  }
  [[gnu::noinline]] void analyze(const Pack<Real>* values, CircleModes<Wave> modes) {
    fourier_.analyze(values, orders_, [modes](int n, const Wave& mode) { modes[n] = mode; });
  }

 private:
  int orders_;
  RealFourier<Real> fourier_;
};

}  // namespace stiles
