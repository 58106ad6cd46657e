// The viscous acceleration and the diffusion of scalars, by compact differences of second order.
//
// With μ = ρ̄ν, β = d ln ρ̄/dr and a prime for d/dr, continuity gives ∇·u = −βw. The divergence of
// the stress 2μ(e − I ∇·u/3) then needs no mixed derivatives. With c and s for the cosine and sine
// of latitude φ, and H = ∂_φ(c ∂_φ)/c + ∂_λ²/c², the accelerations are
//   u:  [μ r⁴ (u/r)′]′/(ρ̄r³) + ν [H u + (2 − 1/c²) u − 2s ∂_λv/c²]/r² + C ∂_λw/(rc),
//   v:  [μ r⁴ (v/r)′]′/(ρ̄r³) + ν [H v + (2 − 1/c²) v + 2s ∂_λu/c²]/r² + C ∂_φw/r,
//   w:  ν (W w′)′/W + ν H w/r² + [ν (2/r² + 2β/r − β′/3) + 2βμ′/(3ρ̄)] w,
//   a scalar S of capacity K:  (Kκ r² S′)′/(Kr²) + κ H S/r²,
// where C = 2ν/r − νβ/3 + μ′/ρ̄, and W = μ² r⁴/ρ̄^(1/3).
#pragma once

#include "iles/medium.hpp"

namespace stiles::iles {

/// The weights of a value and of its two neighbours along one direction.
struct ThreePoints {
  double before = 0, own = 0, after = 0;
};

/// The differences in angle are scaled to be exact for the harmonics of degree 1. A rigid rotation
/// about any axis then feels no friction, even beside a pole, and friction keeps angular momentum.
class DiffusionTerms {
 public:
  /// For the components of the flow, or for the tracers.
  enum class Of { flow, tracers };
  DiffusionTerms(const Shell& shell, const Medium& medium, const Equations& equations, Of what);

  int components() const { return static_cast<int>(radial.size()); }
  bool is_horizontal_flow(int c) const { return has_velocity_ && (c == east || c == north); }

  /// Writes the terms of row (k, j), less that row of `known`, into `out`. `flow` has the rows
  /// around it that lie in the grid, wrapped.
  template <class Real>
  void evaluate(const Field<Real>& flow, const Field<Real>& known, int k, int j,
                Field<Real>& out) const;

  /// By component and plane. Both are zero where a wall holds the component.
  std::vector<std::vector<ThreePoints>> radial;
  std::vector<std::vector<double>> horizontal;  ///< ν/r² or κ/r²
  std::vector<ThreePoints> meridional;          ///< of H, by row
  double zonal;                                 ///< the weight of a neighbour in ∂_λ²

 private:
  void add_velocity(const Medium& medium, const Equations& equations);
  void add_scalar(const Scalar& scalar);

  const Shell& shell_;
  bool has_velocity_;
  double per_two_steps_;          // the weight of a neighbour in ∂_λ
  std::vector<double> coupling_;  // C
};

}  // namespace stiles::iles
