// Finds the potential whose gradient removes a velocity's divergence.
#pragma once

#include <memory>

#include "elliptic/krylov.hpp"
#include "elliptic/response.hpp"

namespace stiles {

class Preconditioner;

/// Solves div(ρ M⁻¹ grad x)/ρ = b in the shell's units, where M⁻¹ is the Response to the implicit
/// forces. The operator is not symmetric, and has the null space {m = 0, N/2} × {1, (−1)ᵏ}.
template <class Real>
class PressureSolver {
 public:
  /// Ghosts that the operator needs around the potential.
  static constexpr int halo_width = 2;

  PressureSolver(const Shell& shell, const Decomposition& parts);
  ~PressureSolver();
  PressureSolver(const PressureSolver&) = delete;
  PressureSolver& operator=(const PressureSolver&) = delete;

  /// Sets row (k, j) of b to `factor` times the divergence of a velocity in cm/s, and returns its
  /// largest magnitude, or infinity if it is not finite.
  double load_divergence(const Field<Real>& velocity, int k, int j, double factor);
  Krylov::Outcome solve(const ImplicitForces& forces, double reduction, int max_iterations);
  /// The solution, with its ghosts.
  const Field<Real>& potential() const { return potential_; }

 private:
  void load_potential(const double* dense);
  double store_divergence(const Field<Real>& velocity, int k, int j, double factor, double* dense);
  void multiply(const double* x, double* result);

  const Shell& shell_;
  Block block_;
  const ImplicitForces* forces_ = nullptr;
  Field<Real> potential_;
  Field<Real> velocity_;
  AlignedVector<Real> row_;
  HaloExchange<Real> halo_;
  std::unique_ptr<Preconditioner> preconditioner_;
  Krylov krylov_;
};

}  // namespace stiles
