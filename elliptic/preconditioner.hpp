// The direct inverse of the pressure operator, with the Coriolis force at walls and poles alone,
// and with stiff buoyancy alone.
#pragma once

#include "core/tiles.hpp"
#include "elliptic/coriolis_edges.hpp"
#include "elliptic/meridional_solver.hpp"
#include "elliptic/radial_modes.hpp"
#include "elliptic/response.hpp"
#include "elliptic/transpose.hpp"
#include "fourier/circle_transform.hpp"

namespace stiles {

/// Fourier modes in longitude, eigenvectors in radius, and banded systems in latitude. It works in
/// single precision, whose error is far below that of the forces that it leaves out, and which
/// flexible GMRES corrects in the same way.
class Preconditioner {
 public:
  Preconditioner(const Shell& shell, const Decomposition& parts);

  /// Takes a step's forces. Collective. It costs nothing if the gain on the radial gradient and the
  /// kind of wall are those of the last call.
  void adapt(const ImplicitForces& forces);
  /// Solves div(ρ grad x)/ρ = b in the shell's units.
  void apply(Field<float>& b, Field<float>& x);

 private:
  using Circles = CircleTransform<float>::Rows;

  Range wavenumbers(int rank) const { return share(block_.longitudes / 2, radial_parts_, rank); }
  /// Where the wavenumbers of radial neighbour `rank` lie for row (k, j).
  float* piece(int rank, int k, int j);
  /// Calls `work(transform, circles, for_each_piece)` in parallel, for each batch of the rows of
  /// `field`. `for_each_piece(move)` then calls `move(columns, rows)` for each radial neighbour.
  template <class Work>
  void for_each_batch(Field<float>& field, Work work);

  const Shell& shell_;
  Block block_;
  Tiles tiles_;
  std::vector<double> gain_;
  PerWall<bool> no_slip_ = false;
  double rotation_ = 0;
  int radial_parts_;
  int columns_;                                // floats in a rank's part of a spectrum
  int plane_size_;                             // floats in the parts of all its latitudes
  std::vector<CircleTransform<float>> zonal_;  // for each tile
  Transpose gather_radius_;
  RadialModes radial_;
  MeridionalSolver meridional_;
  CoriolisEdges edges_;
  AlignedVector<float> planes_;  // [radius or radial mode][own latitude][column]
  AlignedVector<float> pieces_;  // for the ranks that share the radius: [rank][own row][column]
};

}  // namespace stiles
