// The Fourier transform of one circle, as the preconditioner needs it.
#pragma once

#include <fftw3.h>

#include <memory>
#include <type_traits>

#include "core/memory.hpp"

namespace stiles {

/// The wide stencil couples a node only to those an even distance away, and across the pole to
/// the one N/2 away. If N/2 is even, the even and the odd nodes thus obey the same real equation
/// apart, and one complex transform of length N/2 serves both. Otherwise it is a real transform.
/// Either way, mode m belongs to the wavenumber m.
class ZonalTransform {
 public:
  explicit ZonalTransform(int longitudes);

  int modes() const { return paired_ ? longitudes_ / 2 : longitudes_ / 2 + 1; }
  /// What a forward and a backward transform together multiply by.
  int gain() const { return paired_ ? longitudes_ / 2 : longitudes_; }

  float* circle() { return circle_.data(); }
  /// Real and imaginary parts in turn. backward() may destroy them.
  float* spectrum() { return spectrum_.data(); }
  void forward() { fftwf_execute(forward_.get()); }
  void backward() { fftwf_execute(backward_.get()); }

 private:
  using Plan = std::unique_ptr<std::remove_pointer_t<fftwf_plan>, void (*)(fftwf_plan)>;

  int longitudes_;
  bool paired_;
  AlignedVector<float> circle_;
  AlignedVector<float> spectrum_;
  Plan forward_{nullptr, fftwf_destroy_plan};
  Plan backward_{nullptr, fftwf_destroy_plan};
};

}  // namespace stiles
