// Spherical-harmonic transforms of dense arrays. harmonics.hpp gives the conventions.
#pragma once

#include <span>

#include "spectral/fourier.hpp"
#include "spectral/legendre.hpp"

namespace stiles {

/// Values are [level][latitude][longitude], on Gauss latitudes from south to north and on whole
/// circles from longitude 0. Coefficients are [level][Truncation::index]. The spans give the number
/// of levels. It is fastest for multiples of `batch_size`.
///
/// Analysis is exact if the field's degree plus the truncation's is below both 2 · latitudes and
/// longitudes.
class SphericalTransform {
 public:
  /// Needs more than 2 · max_degree longitudes, and a multiple of the symmetry.
  SphericalTransform(Truncation truncation, int latitudes, int longitudes);

  Truncation truncation() const { return truncation_; }
  const GaussLatitudes& gauss() const { return legendre_.gauss(); }

  void synthesize(std::span<const Complex> coefficients, std::span<double> values);
  void analyze(std::span<const double> values, std::span<Complex> coefficients);
  /// `theta` is the southward component, and `phi` the eastward.
  void synthesize(std::span<const Complex> spheroidal, std::span<const Complex> toroidal,
                  std::span<double> theta, std::span<double> phi);
  void analyze(std::span<const double> theta, std::span<const double> phi,
               std::span<Complex> spheroidal, std::span<Complex> toroidal);

 private:
  /// One scalar, or one component of a vector, of the batch in hand.
  struct Component {
    AlignedVector<Amplitudes> coefficients;
    ZonalModes<double> zonal;
  };

  int levels(std::size_t coefficients, std::size_t values) const;
  void load(std::span<const Complex> coefficients, int first, Component& component) const;
  void store(const Component& component, int first, std::span<Complex> coefficients) const;
  void load(std::span<const double> values, int first, Component& component);
  void store(Component& component, int first, std::span<double> values);

  Truncation truncation_;
  int latitudes_;
  int longitudes_;
  LegendreTransform<double> legendre_;
  FourierTransform<double> fourier_;
  AlignedVector<SphereValues> sector_;
  Component one_, two_;
};

}  // namespace stiles
