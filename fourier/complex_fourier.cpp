// Stockham's form of the transform: each pass takes one factor of the length, and writes its
// results in order, so that no pass reorders them.
#include "fourier/complex_fourier.hpp"

#include <numbers>

namespace stiles {
namespace {

/// One pass splits each of `lines` transforms into `radix` of length `rest`.
template <class Real, int sign>
struct FourierPass {
  using Wave = ComplexPack<Real>;

  int radix, lines, rest;
  const std::complex<Real>* roots;

  /// exp(sign 2πi n/length)
  std::complex<Real> root(int n) const { return {roots[n].real(), sign * roots[n].imag()}; }

  /// The transform of a few values in registers.
  template <int count>
  std::array<Wave, count> butterfly(const std::array<Wave, count>& x) const {
    std::array<Wave, count> y;
    if constexpr (count % 2 == 0) {
      constexpr int half = count / 2;
      std::array<Wave, half> even, odd;
      unrolled<half>([&](int n) { even[n] = x[2 * n], odd[n] = x[2 * n + 1]; });
      even = butterfly<half>(even), odd = butterfly<half>(odd);
      unrolled<half>([&](int m) {
        const Wave turned = m == 0           ? odd[m]
                            : 4 * m == count ? odd[m].times_i(sign)
                                             : odd[m].times(root(m * radix / count * lines * rest));
        y[m] = even[m] + turned, y[half + m] = even[m] - turned;
      });
    } else {
      y[0] = x[0];
      unrolled<count / 2>([&](int before) {
        const int m = before + 1;
        y[0] = y[0] + (x[m] + x[count - m]);
        Wave cosines = x[0], sines;
        unrolled<count / 2>([&](int n) {
          const std::complex<Real> turn = root((n + 1) * m % count * lines * rest);
          cosines.add(turn.real(), x[n + 1] + x[count - 1 - n]);
          sines.add(turn.imag(), x[n + 1] - x[count - 1 - n]);
        });
        y[m] = cosines + sines.times_i(1), y[count - m] = cosines - sines.times_i(1);
      });
    }
    return y;
  }

  template <int count>
  [[gnu::flatten, gnu::noinline]] static void run(FourierPass pass, const Wave* in, Wave* out) {
    pass.radix = count;
    const int rest = pass.rest, lines = pass.lines;
    for (int line = 0; line < lines; ++line, in += count * rest, out += rest) {
      const auto split = [&](int i, bool turns) {
        std::array<Wave, count> x;
        unrolled<count>([&](int n) { x[n] = in[i + n * rest]; });
        x = pass.butterfly<count>(x);
        unrolled<count>([&](int m) {
          out[i + m * lines * rest] = turns && m > 0 ? x[m].times(pass.root(m * i * lines)) : x[m];
        });
      };
      split(0, false);
      for (int i = 1; i < rest; ++i) split(i, true);
    }
  }

  void run_any_radix(const Wave* in, Wave* out) const {
    for (int line = 0; line < lines; ++line, in += radix * rest, out += rest) {
      for (int i = 0; i < rest; ++i) {
        for (int m = 0; m < radix; ++m) {
          Wave sum;
          for (int n = 0; n < radix; ++n) {
            sum = sum + in[i + n * rest].times(root(m * n % radix * lines * rest));
          }
          out[i + m * lines * rest] = sum.times(root(m * i * lines));
        }
      }
    }
  }

  void operator()(const Wave* in, Wave* out) const {
    if (radix == 8) return run<8>(*this, in, out);
    if (radix == 4) return run<4>(*this, in, out);
    if (radix == 2) return run<2>(*this, in, out);
    if (radix == 3) return run<3>(*this, in, out);
    if (radix == 5) return run<5>(*this, in, out);
    if (radix == 7) return run<7>(*this, in, out);
    run_any_radix(in, out);
  }
};

}  // namespace

template <class Real>
ComplexFourier<Real>::ComplexFourier(int length) : scratch_(length) {
  int rest = length;
  for (const int radix : {8, 4}) {
    for (; rest % radix == 0; rest /= radix) radices_.push_back(radix);
  }
  for (int radix = 2; rest > 1; ++radix) {
    for (; rest % radix == 0; rest /= radix) radices_.push_back(radix);
  }
  if (radices_.empty()) radices_.push_back(1);
  for (int n = 0; n < length; ++n) {
    roots_.emplace_back(std::polar(1.0L, 2 * std::numbers::pi_v<long double> * n / length));
  }
}

template <class Real>
template <int sign>
void ComplexFourier<Real>::transform(const Wave* in, Wave* out) {
  // The passes write to the two arrays in turn, and end in `out`.
  Wave* to = radices_.size() % 2 == 1 ? out : scratch_.data();
  int lines = 1;
  int rest = static_cast<int>(roots_.size());
  for (const int radix : radices_) {
    rest /= radix;
    FourierPass<Real, sign>{radix, lines, rest, roots_.data()}(in, to);
    lines *= radix;
    in = std::exchange(to, to == out ? scratch_.data() : out);
  }
}

template class ComplexFourier<float>;
template class ComplexFourier<double>;
template void ComplexFourier<float>::transform<1>(const Wave*, Wave*);
template void ComplexFourier<float>::transform<-1>(const Wave*, Wave*);
template void ComplexFourier<double>::transform<1>(const Wave*, Wave*);
template void ComplexFourier<double>::transform<-1>(const Wave*, Wave*);

}  // namespace stiles
