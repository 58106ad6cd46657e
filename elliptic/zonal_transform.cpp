#include "elliptic/zonal_transform.hpp"

#include "core/error.hpp"

namespace stiles {

ZonalTransform::ZonalTransform(int longitudes)
    : longitudes_(longitudes),
      paired_(longitudes % 4 == 0),
      circle_(longitudes),
      spectrum_(longitudes + 2) {
  // FFTW_MEASURE would pick plans by timing, and two runs would differ in the last bit.
  constexpr unsigned effort = FFTW_ESTIMATE;
  auto* modes = reinterpret_cast<fftwf_complex*>(spectrum());
  if (paired_) {
    auto* pairs = reinterpret_cast<fftwf_complex*>(circle());
    forward_.reset(fftwf_plan_dft_1d(longitudes / 2, pairs, modes, FFTW_FORWARD, effort));
    backward_.reset(fftwf_plan_dft_1d(longitudes / 2, modes, pairs, FFTW_BACKWARD, effort));
  } else {
    forward_.reset(fftwf_plan_dft_r2c_1d(longitudes, circle(), modes, effort));
    backward_.reset(fftwf_plan_dft_c2r_1d(longitudes, modes, circle(), effort));
  }
  if (!forward_ || !backward_) throw RunError("FFTW could not plan a transform in longitude");
}

}  // namespace stiles
