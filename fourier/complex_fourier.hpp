// The fast Fourier transform of as many complex lines as a pack has lanes.
//
// With a line in each lane it needs no shuffles, and uses the full width of any instruction set.
// On the short lines of a shell that beats FFTW, whose reproducible plans use narrower vectors.
#pragma once

#include <vector>

#include "core/memory.hpp"
#include "fourier/complex_pack.hpp"

namespace stiles {

/// The least even count from `least` up that has no prime factor above 5.
inline int quick_fourier_length(int least) {
  for (int count = least + least % 2;; count += 2) {
    int rest = count;
    for (const int prime : {2, 3, 5}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return count;
  }
}

/// Any length will do, but prime factors above 7 are slow. It holds scratch space, so each thread
/// needs its own.
template <class Real>
class ComplexFourier {
 public:
  using Wave = ComplexPack<Real>;

  explicit ComplexFourier(int length);

  /// out_m = Σ in_n exp(∓2πi mn/length). The two arrays must not overlap.
  void forward(const Wave* in, Wave* out) { transform<-1>(in, out); }
  void backward(const Wave* in, Wave* out) { transform<1>(in, out); }

 private:
  template <int sign>
  void transform(const Wave* in, Wave* out);

  std::vector<int> radices_;
  std::vector<std::complex<Real>> roots_;  // exp(2πi n/length)
  AlignedVector<Wave> scratch_;
};

}  // namespace stiles
