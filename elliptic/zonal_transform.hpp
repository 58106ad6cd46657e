// The Fourier transform of a plane of circles, as the preconditioner needs it.
#pragma once

#include <fftw3.h>

#include <memory>
#include <type_traits>

#include "core/field.hpp"

namespace stiles {

/// The wide stencil couples a node only to those an even distance away, and across the pole to
/// the one N/2 away. If N/2 is even, the even and the odd nodes thus obey the same real equation
/// apart, and one complex transform of length N/2 serves both. Otherwise it is a real transform.
/// Either way, mode m belongs to the wavenumber m.
class ZonalTransform {
 public:
  /// For the circles of one plane of a block, in a Field of one component. A spectrum starts
  /// `columns` floats after the one before.
  ZonalTransform(Block block, int columns);

  static int modes(int longitudes) { return longitudes / 2 + (paired(longitudes) ? 0 : 1); }
  /// What a forward and a backward transform together multiply by.
  static int gain(int longitudes) { return paired(longitudes) ? longitudes / 2 : longitudes; }

  /// Spectra hold real and imaginary parts in turn. backward() may destroy them, and wraps.
  void forward(Field<float>& circles, int k, float* spectra) const;
  void backward(float* spectra, Field<float>& circles, int k) const;

 private:
  using Plan = std::unique_ptr<std::remove_pointer_t<fftwf_plan>, void (*)(fftwf_plan)>;
  static bool paired(int longitudes) { return longitudes % 4 == 0; }

  template <class Transform>
  void for_each_batch(Field<float>& circles, int k, float* spectra, Transform transform) const;

  Block block_;
  int columns_;
  int batch_;  // circles in one call of FFTW
  Plan forward_{nullptr, fftwf_destroy_plan};
  Plan backward_{nullptr, fftwf_destroy_plan};
};

}  // namespace stiles
