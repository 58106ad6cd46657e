// A viscosity or a diffusivity as a function of radius and spherical-harmonic degree.
#pragma once

#include <vector>

namespace stiles {

/// The value that a DissipationLaw takes beyond `degree`, reached by the step
/// s = [1 + tanh((L − degree)/(0.1 degree))]/2.
struct Blend {
  double degree = 0;  ///< 0 for no blend
  double value = 0;   ///< cm²/s
};

/// fit = value (intercept + slope L) Σ polynomial[k] (r/R)ᵏ, blended at both ends as
/// [s_l fit + (1 − s_l) large.value](1 − s_s) + s_s small.value. With the defaults it is `value`.
struct DissipationLaw {
  double value = 1e12;  ///< cm²/s
  std::vector<double> polynomial{1};
  double intercept = 1;
  double slope = 0;
  Blend large_scales{};
  Blend small_scales{};

  /// `fraction` is r/R.
  double operator()(double fraction, int degree) const;
  bool depends_on_degree() const {
    return slope != 0 || large_scales.degree > 0 || small_scales.degree > 0;
  }
};

}  // namespace stiles
