#include "iles/magnetic/circle_transform.hpp"

#include <fftw3.h>

#include "core/error.hpp"

namespace stiles {
namespace {

template <class Plan>
using OwnedPlan = std::unique_ptr<std::remove_pointer_t<Plan>, void (*)(Plan)>;

// FFTW_MEASURE would pick plans by timing, and two runs would differ in the last bit.
OwnedPlan<fftw_plan> plan_of(int count, std::complex<double>* in, std::complex<double>* out,
                             int sign) {
  return {fftw_plan_dft_1d(count, reinterpret_cast<fftw_complex*>(in),
                           reinterpret_cast<fftw_complex*>(out), sign, FFTW_ESTIMATE),
          fftw_destroy_plan};
}

OwnedPlan<fftwf_plan> plan_of(int count, std::complex<float>* in, std::complex<float>* out,
                              int sign) {
  return {fftwf_plan_dft_1d(count, reinterpret_cast<fftwf_complex*>(in),
                            reinterpret_cast<fftwf_complex*>(out), sign, FFTW_ESTIMATE),
          fftwf_destroy_plan};
}

void execute(fftw_plan plan) { fftw_execute(plan); }
void execute(fftwf_plan plan) { fftwf_execute(plan); }

}  // namespace

template <class Real>
struct CircleTransform<Real>::Plans {
  OwnedPlan<std::conditional_t<std::is_same_v<Real, float>, fftwf_plan, fftw_plan>> to, fro;
};

template <class Real>
CircleTransform<Real>::CircleTransform(int longitudes)
    : values(longitudes),
      waves(longitudes),
      plans_(std::make_unique<Plans>(
          Plans{plan_of(longitudes, values.data(), waves.data(), FFTW_FORWARD),
                plan_of(longitudes, waves.data(), values.data(), FFTW_BACKWARD)})) {
  if (!plans_->to || !plans_->fro) throw RunError("FFTW could not plan a transform in longitude");
}

template <class Real>
CircleTransform<Real>::~CircleTransform() = default;

template <class Real>
void CircleTransform<Real>::forward() {
  execute(plans_->to.get());
}

template <class Real>
void CircleTransform<Real>::backward() {
  execute(plans_->fro.get());
}

template class CircleTransform<float>;
template class CircleTransform<double>;

}  // namespace stiles
