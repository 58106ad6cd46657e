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

/// A velocity and its scalars, or a derivative of them.
struct HarmonicFlow : HarmonicVector {
  std::vector<HarmonicField> scalars = std::vector<HarmonicField>(1);  ///< as Equations::scalars

  HarmonicField& entropy() { return scalars.front(); }
  const HarmonicField& entropy() const { return scalars.front(); }
  /// The velocity's three parts, and then the scalars.
  std::size_t fields() const { return 3 + scalars.size(); }
  HarmonicField& field(std::size_t n) { return n < 3 ? this->*parts()[n] : scalars[n - 3]; }
  const HarmonicField& field(std::size_t n) const {
    return n < 3 ? this->*parts()[n] : scalars[n - 3];
  }
  void resize(std::size_t size, std::size_t scalar_count) {
    scalars.resize(scalar_count);
    for (std::size_t n = 0; n < fields(); ++n) field(n).resize(size);
  }
};

/// A snapshot, on all its radii.
struct HarmonicState {
  HarmonicFlow flow;
  HarmonicField pressure;
  /// The velocity as the run had it, if `flow` has been made solenoidal; else empty.
  HarmonicVector unprojected;
  /// The last step, and its rates of change in all and by advection, of the velocity and the
  /// entropy. Zero if they are not recorded.
  double dt = 0;
  HarmonicFlow tendency, advection;
  HarmonicVector field;  ///< magnetic, in gauss; empty without one
  double field_lag = 0;  ///< how much older the field is than the flow

  const HarmonicVector& own_velocity() const {
    return unprojected.radial.empty() ? static_cast<const HarmonicVector&>(flow) : unprojected;
  }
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

/// One mode's part in ∮ a·b dΩ for two vectors, but for its multiplicity: that of their poloidal
/// parts, and that of their toroidal ones.
inline std::array<double, 2> dot_products(const HarmonicVector& a, std::size_t i,
                                          const HarmonicVector& b, std::size_t j, int degree) {
  const double laplacian = degree * (degree + 1.0);
  return {real_product(a.radial[i], b.radial[j]) +
              laplacian * real_product(a.spheroidal[i], b.spheroidal[j]),
          laplacian * real_product(a.toroidal[i], b.toroidal[j])};
}

inline double dot_product(const HarmonicVector& a, std::size_t i, const HarmonicVector& b,
                          std::size_t j, int degree) {
  const auto [poloidal, toroidal] = dot_products(a, i, b, j, degree);
  return poloidal + toroidal;
}

}  // namespace stiles
