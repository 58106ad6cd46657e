#include "physics/dissipation_law.hpp"

#include <cmath>

namespace stiles {

// Section 4.3 of Strugarek et al. 2016. Its formula omits the factor s_l of the fit, without which
// the large scales would not have the value that its text gives them.
double DissipationLaw::operator()(double fraction, int degree) const {
  const auto step = [&](const Blend& blend) {
    return (1 + std::tanh((degree - blend.degree) / (0.1 * blend.degree))) / 2;
  };
  double shape = 0;
  for (auto term = polynomial.rbegin(); term != polynomial.rend(); ++term) {
    shape = shape * fraction + *term;
  }
  double result = value * (intercept + slope * degree) * shape;
  if (large_scales.degree > 0) result = std::lerp(large_scales.value, result, step(large_scales));
  if (small_scales.degree > 0) result = std::lerp(result, small_scales.value, step(small_scales));
  return result;
}

}  // namespace stiles
