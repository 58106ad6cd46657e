#include "elliptic/zonal_transform.hpp"

#include "core/error.hpp"

namespace stiles {
namespace {

fftwf_complex* as_pairs(float* values) { return reinterpret_cast<fftwf_complex*>(values); }

/// FFTW's transforms of fewer values than this fill its vectors only with several circles at once.
constexpr int short_transform = 64;

}  // namespace

ZonalTransform::ZonalTransform(Block block, int columns)
    : block_(block),
      columns_(columns),
      batch_(gain(block.longitudes) < short_transform ? block.latitude.size() : 1) {
  const int count = batch_;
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

template <class Transform>
void ZonalTransform::for_each_batch(Field<float>& circles, int k, float* spectra,
                                    Transform transform) const {
  for (int j = 0; j < block_.latitude.size(); j += batch_) {
    const Row<float> circle = circles.row(k, block_.latitude.begin + j);
    const Row<float> spectrum{spectra + std::ptrdiff_t{1} * j * columns_};
    // FFTW strides through a row in an order that the processor cannot foresee.
    constexpr int lead = 3;
    for (int i = 0; i < circles.stride(); i += cache_line / sizeof(float)) {
      circle.prefetch(lead * circles.stride() + i), spectrum.prefetch(lead * columns_ + i);
    }
    transform(circle.data, as_pairs(spectrum.data));
  }
}

void ZonalTransform::forward(Field<float>& circles, int k, float* spectra) const {
  for_each_batch(circles, k, spectra, [&](float* values, fftwf_complex* waves) {
    paired(block_.longitudes) ? fftwf_execute_dft(forward_.get(), as_pairs(values), waves)
                              : fftwf_execute_dft_r2c(forward_.get(), values, waves);
  });
}

void ZonalTransform::backward(float* spectra, Field<float>& circles, int k) const {
  for_each_batch(circles, k, spectra, [&](float* values, fftwf_complex* waves) {
    paired(block_.longitudes) ? fftwf_execute_dft(backward_.get(), waves, as_pairs(values))
                              : fftwf_execute_dft_c2r(backward_.get(), waves, values);
    for (int n = 0; n < batch_; ++n)
      (Row<float>{values} + n * circles.stride()).wrap(block_.longitudes);
  });
}

}  // namespace stiles
