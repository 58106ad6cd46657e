#include "spectral/fourier.hpp"

#include <fftw3.h>

#include <stdexcept>
#include <utility>

#include "core/error.hpp"

namespace stiles {
namespace {

fftw_complex* as_pairs(const SphereValues* values) {
  return reinterpret_cast<fftw_complex*>(const_cast<SphereValues*>(values));
}

/// Multiplies each pair of lanes, taken as a complex number, by i.
template <std::size_t... lane>
SphereValues turned(SphereValues pairs, std::index_sequence<lane...> /*lanes*/) {
  using Register = SphereValues::register_type;
  return SphereValues(Register{pairs.data[lane ^ 1]...}) *
         SphereValues(Register{(lane % 2 == 0 ? -1.0 : 1.0)...});
}
SphereValues turned(SphereValues pairs) {
  return turned(pairs, std::make_index_sequence<batch_size>());
}

}  // namespace

void FourierTransform::DestroyPlan::operator()(fftw_plan_s* plan) const { fftw_destroy_plan(plan); }

FourierTransform::FourierTransform(int orders, int longitudes)
    : orders_(orders),
      longitudes_(longitudes),
      padded_(longitudes, SphereValues(0.0)),
      spectrum_(longitudes, SphereValues(0.0)) {
  if (longitudes <= 2 * (orders - 1)) throw std::invalid_argument("too few longitudes");
  const auto plan = [&](int sign) {
    constexpr int pairs = batch_size / 2;
    // FFTW_MEASURE would pick plans by timing, and two runs would differ in the last bit.
    return fftw_plan_many_dft(1, &longitudes_, pairs, as_pairs(padded_.data()), nullptr, pairs, 1,
                              as_pairs(spectrum_.data()), nullptr, pairs, 1, sign,
                              FFTW_ESTIMATE | FFTW_PRESERVE_INPUT);
  };
  forward_.reset(plan(FFTW_FORWARD));
  backward_.reset(plan(FFTW_BACKWARD));
  if (!forward_ || !backward_) throw RunError("FFTW could not plan a transform in longitude");
}

[[gnu::flatten]] void FourierTransform::synthesize(CircleModes<Amplitudes> modes,
                                                   SphereValues* values) {
  SphereValues* const first = padded_.data();
  SphereValues* const last = first + longitudes_;
  first[0] = modes[0].re;
  for (int n = 1, count = orders_; n < count; ++n) {
    const SphereValues real = modes[n].re;
    const SphereValues imaginary = turned(modes[n].im);
    first[n] = real + imaginary;
    last[-n] = real - imaginary;
  }
  fftw_execute_dft(backward_.get(), as_pairs(first), as_pairs(values));
}

[[gnu::flatten]] void FourierTransform::analyze(const SphereValues* values,
                                                CircleModes<Amplitudes> modes) {
  const SphereValues* const first = spectrum_.data();
  const SphereValues* const last = first + longitudes_;
  fftw_execute_dft(forward_.get(), as_pairs(values), as_pairs(first));
  const double half = 0.5 / longitudes_;
  modes[0] = {first[0] * (2 * half), SphereValues(0.0)};
  for (int n = 1, count = orders_; n < count; ++n) {
    modes[n] = Amplitudes{first[n] + last[-n], turned(last[-n] - first[n])} * half;
  }
}

}  // namespace stiles
