// Three-dimensional nonoscillatory forward-in-time advection: ∂(Gψ)/∂t + ∇·(G u ψ) = 0.
#pragma once

#include "mpdata/sweep.hpp"

namespace stiles::mpdata {

/// Advects several fields by one flow. In single precision keep G near 1, and |ψ| between 1e-6
/// and 1e10.
template <class Real>
class Advection {
 public:
  /// `g(k, j)` is a cell's mass; at a wall, that of the half cell and its mirror image together.
  Advection(const Decomposition& parts, Topology topology, const std::vector<Kind>& tracers,
            Options options, const std::function<double(int k, int j)>& g);

  /// A field with a component for each tracer.
  Field<Real> make_tracers() const;
  /// A field for G times the Courant number on the face after each node, in longitude, latitude
  /// and radius. Without divergence it keeps a constant constant, and the limiter its bounds.
  Field<Real> make_flux() const;

  /// One step from `psi` into another field. It fills the ghosts of both inputs. Returns the
  /// largest `courant` of this rank's rows.
  double advect(Field<Real>& psi, Field<Real>& flux, Field<Real>& result);

  /// The largest share of a cell's mass that leaves it in row (k, j); stability needs at most 1.
  /// It reads the faces before the row too. For a row that takes sub-steps, it is the mean of
  /// inflow and outflow in the other two directions, or twice the radians that the row turns by.
  double courant(const Field<Real>& flux, int k, int j) const;

 private:
  Block block_;
  int symmetry_;
  int tracers_;
  bool polar_substeps_;
  std::vector<Real> g_;  // of each row of the block
  HaloExchange<Real> tracer_halo_;
  HaloExchange<Real> flux_halo_;
  std::vector<Sweep<Real, 4>> fours_;
  std::vector<Sweep<Real, 1>> others_;
};

}  // namespace stiles::mpdata
