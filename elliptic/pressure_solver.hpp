// Finds the potential whose gradient removes a velocity's divergence.
#pragma once

#include <memory>

#include "core/tiles.hpp"
#include "elliptic/krylov.hpp"
#include "elliptic/response.hpp"

namespace stiles {

class Preconditioner;

/// Solves div(ρ M⁻¹ grad x)/ρ = b in the shell's units, where M⁻¹ is the Response to the implicit
/// forces. The operator is not symmetric, and has the null space {m = 0, N/2} × {1, (−1)ᵏ}.
///
/// It works in single precision. x is only a correction, and the caller measures what divergence
/// is left in its own precision, and solves again if need be.
class PressureSolver {
 public:
  /// A solve cannot reduce the residual much further than this.
  static constexpr double attainable = 1e-5;

  /// The solution gets `halo` layers of ghosts, at least 2; beyond poles and walls, one.
  PressureSolver(const Shell& shell, const Decomposition& parts, int halo);
  ~PressureSolver();
  PressureSolver(const PressureSolver&) = delete;
  PressureSolver& operator=(const PressureSolver&) = delete;

  Field<float>& right_hand_side() { return krylov_.right_hand_side(); }
  Krylov::Outcome solve(const ImplicitForces& forces, double reduction, int max_iterations);
  Krylov::Solution potential() { return krylov_.solution(); }

 private:
  void multiply(Field<float>& x, Field<float>& result);
  void multiply_tile(int part, const Field<float>& x, Field<float>& result);

  const Shell& shell_;
  Tiles tiles_;
  const ImplicitForces* forces_ = nullptr;
  std::vector<Field<float>> velocity_;  // a ring for each tile
  HaloExchange<float> operator_halo_;
  HaloExchange<float> solution_halo_;
  std::unique_ptr<Preconditioner> preconditioner_;
  Krylov krylov_;
};

}  // namespace stiles
