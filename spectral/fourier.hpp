// The transform between orders and longitudes, for one circle of a batch of spheres.
#pragma once

#include <memory>

#include "spectral/batch.hpp"

struct fftw_plan_s;

namespace stiles {

/// Neighbouring spheres travel as the real and imaginary parts of one complex transform, and so
/// share their round-off. `values` must be the start of an AlignedVector.
class FourierTransform {
 public:
  /// Needs more than 2 (orders − 1) longitudes.
  FourierTransform(int orders, int longitudes);

  void synthesize(CircleModes<Amplitudes> modes, SphereValues* values);
  void analyze(const SphereValues* values, CircleModes<Amplitudes> modes);

 private:
  struct DestroyPlan {
    void operator()(fftw_plan_s* plan) const;
  };

  int orders_;
  int longitudes_;
  AlignedVector<SphereValues> padded_;  // zero beyond the orders
  AlignedVector<SphereValues> spectrum_;
  std::unique_ptr<fftw_plan_s, DestroyPlan> forward_, backward_;
};

}  // namespace stiles
