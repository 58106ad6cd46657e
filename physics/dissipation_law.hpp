// A viscosity or a diffusivity as a function of radius and spherical-harmonic degree.
#pragma once

#include <functional>
#include <vector>

#include "physics/closure_table.hpp"

namespace stiles {

/// The value that a DissipationLaw takes beyond `degree`, reached by the step
/// s = [1 + tanh((L − degree)/(0.1 degree))]/2.
struct Blend {
  double degree = 0;  ///< 0 for no blend
  double value = 0;   ///< cm²/s
};

/// Between its radii it is a cubic that never overshoots, and between its degrees a line. It is
/// constant beyond the ends of both.
struct CoefficientTable {
  std::vector<double> radii;    ///< r/R
  std::vector<double> degrees;  ///< may be empty, for one value at each radius
  std::vector<double> values;   ///< cm²/s, as [radius][degree]; empty for no table
};

/// fit = value (intercept + slope L) Σ polynomial[k] (r/R)ᵏ, or else the table, blended at both
/// ends as [s_l fit + (1 − s_l) large.value](1 − s_s) + s_s small.value. With the defaults it is
/// `value`.
struct DissipationLaw {
  double value = 1e12;  ///< cm²/s
  std::vector<double> polynomial{1};
  double intercept = 1;
  double slope = 0;
  Blend large_scales{};
  Blend small_scales{};
  CoefficientTable table{};
  ClosureTable closure{};  ///< acts beside all that, and is no part of the values below

  /// As a function of r/R. The law must outlive it.
  std::function<double(double)> at_degree(int degree) const;
  double operator()(double fraction, int degree) const { return at_degree(degree)(fraction); }
  bool is_zero() const { return value == 0 && table.values.empty(); }
  bool depends_on_degree() const {
    return slope != 0 || table.degrees.size() > 1 || large_scales.degree > 0 ||
           small_scales.degree > 0;
  }
};

}  // namespace stiles
