// PETSc's flexible GMRES on operators that are given as functions.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>

#include "core/communicator.hpp"

namespace stiles {

class Krylov {
 public:
  /// Maps one rank's part of a vector to that of another.
  using Operator = std::function<void(const double* in, double* out)>;

  struct Outcome {
    int iterations = 0;
    std::string failure;  ///< PETSc's reason, if it did not converge
  };

  /// PETSc's own options, such as -ksp_type or -ksp_monitor, apply.
  Krylov(const Communicator& ranks, std::size_t local_size, Operator matrix,
         Operator preconditioner);
  ~Krylov();
  Krylov(const Krylov&) = delete;
  Krylov& operator=(const Krylov&) = delete;

  std::span<double> right_hand_side();
  /// Starts from zero, and stops when the residual's 2-norm has fallen by `reduction`.
  Outcome solve(double reduction, int max_iterations);
  std::span<const double> solution() const;

 private:
  struct Petsc;
  std::unique_ptr<Petsc> petsc_;
};

}  // namespace stiles
