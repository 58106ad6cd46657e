// The direct inverse of the pressure operator without the Coriolis force, and with stiff buoyancy
// alone.
#pragma once

#include "elliptic/meridional_solver.hpp"
#include "elliptic/radial_modes.hpp"
#include "elliptic/transpose.hpp"
#include "elliptic/zonal_transform.hpp"

namespace stiles {

/// Fourier modes in longitude, eigenvectors in radius, and banded systems in latitude. It works in
/// single precision, whose error is far below that of leaving out the Coriolis force, and which
/// flexible GMRES corrects in the same way.
class Preconditioner {
 public:
  Preconditioner(const Shell& shell, const Decomposition& parts);

  /// Collective. It does nothing if the factors are those of the last call.
  void set_radial_gain(const std::vector<double>& gain);
  /// Solves div(ρ grad x)/ρ = b in the shell's units, with that gain on the radial gradient.
  void apply(Field<float>& b, Field<float>& x);

 private:
  Range wavenumbers(int rank) const {
    return share(ZonalTransform::modes(block_.longitudes), radial_parts_, rank);
  }
  /// Where the wavenumbers of radial neighbour `rank` lie for plane k.
  float* piece(int rank, int k);
  /// Calls `copy(whole, part, count)` for each neighbour's part of each spectrum of plane k.
  template <class Copy>
  void for_each_part(int k, Copy copy);

  const Shell& shell_;
  Block block_;
  std::vector<double> gain_;
  int radial_parts_;
  int columns_;     // floats in a rank's part of a spectrum
  int plane_size_;  // floats in the parts of all its latitudes
  ZonalTransform zonal_;
  Transpose gather_radius_;
  RadialModes radial_;
  MeridionalSolver meridional_;
  AlignedVector<float> planes_;  // [radius or radial mode][own latitude][column]
  // If ranks share the radius: one plane of whole spectra, and the pieces of all for the others.
  AlignedVector<float> spectra_;
  AlignedVector<float> pieces_;  // [rank][own radius][own latitude][column]
};

}  // namespace stiles
