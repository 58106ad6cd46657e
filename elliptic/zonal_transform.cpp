#include "elliptic/zonal_transform.hpp"

#include "core/error.hpp"

namespace stiles {
namespace {

fftwf_complex* as_pairs(float* values) { return reinterpret_cast<fftwf_complex*>(values); }

/// FFTW walks across several rows at a time, which the processor cannot foresee.
void fetch(const float* values, int count) {
  constexpr int cache_line = 64 / sizeof(float);
  for (int i = 0; i < count; i += cache_line) Row<const float>{values}.prefetch(i);
}

}  // namespace

ZonalTransform::ZonalTransform(Block block, int columns) : block_(block), columns_(columns) {
  const int count = block.latitude.size();
  Field<float> plane({{0, 1}, {0, count}, block.longitudes}, 0);
  AlignedVector<float> spectra(std::size_t{1} * count * columns);
  float* circles = plane.row(0, 0).data;
  const int stride = plane.stride();
  fftwf_complex* waves = as_pairs(spectra.data());
  const int length = gain(block.longitudes);
  // FFTW_MEASURE would pick plans by timing, and two runs would differ in the last bit.
  constexpr unsigned effort = FFTW_ESTIMATE;
  if (paired(block.longitudes)) {
    forward_.reset(fftwf_plan_many_dft(1, &length, count, as_pairs(circles), nullptr, 1, stride / 2,
                                       waves, nullptr, 1, columns / 2, FFTW_FORWARD, effort));
    backward_.reset(fftwf_plan_many_dft(1, &length, count, waves, nullptr, 1, columns / 2,
                                        as_pairs(circles), nullptr, 1, stride / 2, FFTW_BACKWARD,
                                        effort));
  } else {
    forward_.reset(fftwf_plan_many_dft_r2c(1, &length, count, circles, nullptr, 1, stride, waves,
                                           nullptr, 1, columns / 2, effort));
    backward_.reset(fftwf_plan_many_dft_c2r(1, &length, count, waves, nullptr, 1, columns / 2,
                                            circles, nullptr, 1, stride, effort));
  }
  if (!forward_ || !backward_) throw RunError("FFTW could not plan a transform in longitude");
}

float* ZonalTransform::fetch_plane(Field<float>& circles, int k, const float* spectra) const {
  float* first = circles.row(k, block_.latitude.begin).data;
  fetch(first, block_.latitude.size() * circles.stride());
  fetch(spectra, block_.latitude.size() * columns_);
  return first;
}

void ZonalTransform::forward(Field<float>& circles, int k, float* spectra) const {
  float* first = fetch_plane(circles, k, spectra);
  paired(block_.longitudes) ? fftwf_execute_dft(forward_.get(), as_pairs(first), as_pairs(spectra))
                            : fftwf_execute_dft_r2c(forward_.get(), first, as_pairs(spectra));
}

void ZonalTransform::backward(float* spectra, Field<float>& circles, int k) const {
  float* first = fetch_plane(circles, k, spectra);
  paired(block_.longitudes) ? fftwf_execute_dft(backward_.get(), as_pairs(spectra), as_pairs(first))
                            : fftwf_execute_dft_c2r(backward_.get(), as_pairs(spectra), first);
  for (int j = block_.latitude.begin; j < block_.latitude.end; ++j) {
    circles.row(k, j).wrap(block_.longitudes);
  }
}

}  // namespace stiles
