// PETSc's flexible GMRES on operators that are given as functions.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "core/communicator.hpp"
#include "core/field.hpp"

namespace stiles {

class Krylov {
 public:
  /// A linear map on this rank's rows, which are wrapped. It may fill the ghosts of `in`.
  using Operator = std::function<void(Field<float>& in, Field<float>& out)>;

  struct Outcome {
    int iterations = 0;
    std::string failure;  ///< PETSc's reason, if it did not converge
  };

  /// PETSc's own options, such as -ksp_type or -ksp_monitor, apply. With any of them it takes
  /// PETSc's own vectors, and copies to and from the operators.
  Krylov(const Communicator& ranks, Block block, int halo, Operator matrix,
         Operator preconditioner);
  ~Krylov();
  Krylov(const Krylov&) = delete;
  Krylov& operator=(const Krylov&) = delete;

  /// Its largest value should lie between 1e-9 and 1e9.
  Field<float>& right_hand_side();
  /// Starts from zero, and stops when the residual's 2-norm has fallen by `reduction`.
  Outcome solve(double reduction, int max_iterations);

  /// The solution is `factor` times `field`, until the right-hand side changes.
  struct Solution {
    Field<float>& field;
    double factor;
  };
  Solution solution();

 private:
  struct Petsc;
  std::unique_ptr<Petsc> petsc_;
};

}  // namespace stiles
