// The direct inverse of the pressure operator without Coriolis force and buoyancy.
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

  /// Solves div(ρ grad x)/ρ = b in the shell's units, for dense arrays over the block.
  void apply(const double* b, double* x);

 private:
  /// Where the wavenumbers of radial neighbour `rank` lie for the row (k, j).
  float* spectrum_part(int rank, int k, int j);
  Range wavenumbers(int rank) const { return share(zonal_.modes(), layout_.radius, rank); }
  void to_spectra(const double* values);
  void to_circles(double* values);

  Block block_;
  Layout layout_;
  ZonalTransform zonal_;
  int columns_;     // floats in a rank's part of a spectrum
  int plane_size_;  // floats in the parts of all its latitudes
  Transpose gather_radius_;
  Transpose gather_latitude_;
  RadialModes radial_;
  MeridionalSolver meridional_;
  Range own_modes_;
  AlignedVector<float> spectra_;    // [rank][own radius][own latitude][column]
  AlignedVector<float> planes_;     // [radius][own latitude][column]
  AlignedVector<float> modes_;      // [radial mode][own latitude][column]
  AlignedVector<float> meridians_;  // [rank][own radial mode][its latitude][column]
  std::vector<float*> rows_;        // [own radial mode][latitude], into the last two
};

}  // namespace stiles
