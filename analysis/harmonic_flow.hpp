// A flow as spherical-harmonic coefficients, in the conventions of spectral/harmonics.hpp.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "spectral/harmonics.hpp"

namespace stiles {

using HarmonicField = std::vector<Complex>;  ///< [level][mode]

/// A r̂Y + B ∇₁Y + C ∇₁Y × r̂
struct HarmonicVector {
  HarmonicField radial, spheroidal, toroidal;

  static constexpr std::array<HarmonicField HarmonicVector::*, 3> parts() {
    return {&HarmonicVector::radial, &HarmonicVector::spheroidal, &HarmonicVector::toroidal};
  }
  void resize(std::size_t size) {
    for (const auto part : parts()) (this->*part).resize(size);
  }
};

/// A velocity and an entropy, or a derivative of them.
struct HarmonicFlow : HarmonicVector {
  HarmonicField entropy;

  static constexpr std::array<HarmonicField HarmonicFlow::*, 4> parts() {
    return {&HarmonicFlow::radial, &HarmonicFlow::spheroidal, &HarmonicFlow::toroidal,
            &HarmonicFlow::entropy};
  }
  void resize(std::size_t size) {
    for (const auto part : parts()) (this->*part).resize(size);
  }
};

/// A snapshot, on all its radii.
struct HarmonicState {
  HarmonicFlow flow;
  HarmonicField pressure;
  /// The last step, and its rates of change in all and by advection. Zero if they are not recorded.
  double dt = 0;
  HarmonicFlow tendency, advection;
  HarmonicVector field;  ///< magnetic, in gauss; empty without one
  double field_lag = 0;  ///< how much older the field is than the flow

  bool has_field() const { return !field.radial.empty(); }
};

/// A flow and its radial derivative on a few spheres.
struct FlowOnSpheres {
  std::span<const double> radius;
  HarmonicFlow value, slope;
};

inline double real_product(Complex a, Complex b) {
  return a.real() * b.real() + a.imag() * b.imag();
}

/// One mode's part in ∮ a·b dΩ for two vectors, but for its multiplicity.
inline double dot_product(const HarmonicVector& a, std::size_t i, const HarmonicVector& b,
                          std::size_t j, int degree) {
  return real_product(a.radial[i], b.radial[j]) +
         degree * (degree + 1.0) *
             (real_product(a.spheroidal[i], b.spheroidal[j]) +
              real_product(a.toroidal[i], b.toroidal[j]));
}

}  // namespace stiles
