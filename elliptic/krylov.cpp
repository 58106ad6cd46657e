#include "elliptic/krylov.hpp"

#include <petscksp.h>

#include <utility>

#include "core/memory.hpp"
#include "core/timers.hpp"
#include "elliptic/petsc_status.hpp"

namespace stiles {
namespace {

template <class Handle, PetscErrorCode (*destroy)(Handle*)>
struct Owned {
  Owned() = default;
  ~Owned() { destroy(&handle); }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;

  Handle handle = nullptr;
};

/// An exception must not unwind through PETSc, so it becomes a status here.
PetscErrorCode call_operator(void* context, Vec in, Vec out) {
  const PetscScalar* source = nullptr;
  PetscScalar* target = nullptr;
  try {
    check_petsc(VecGetArrayRead(in, &source));
    check_petsc(VecGetArrayWrite(out, &target));
    (*static_cast<Krylov::Operator*>(context))(source, target);
    check_petsc(VecRestoreArrayWrite(out, &target));
    check_petsc(VecRestoreArrayRead(in, &source));
  } catch (const std::exception& error) {
    return PetscError(PETSC_COMM_SELF, __LINE__, "call_operator", __FILE__, PETSC_ERR_LIB,
                      PETSC_ERROR_INITIAL, "%s", error.what());
  }
  return 0;
}

/// How many PETSc has made, if it keeps count. Their time stays in the Krylov phase.
double petsc_reductions() {
#ifdef PETSC_USE_LOG
  return petsc_allreduce_ct;
#else
  return 0;
#endif
}

PetscErrorCode multiply_by_shell(Mat matrix, Vec in, Vec out) {
  void* context = nullptr;
  const PetscErrorCode status = MatShellGetContext(matrix, &context);
  return status != 0 ? status : call_operator(context, in, out);
}

PetscErrorCode precondition_by_shell(PC preconditioner, Vec in, Vec out) {
  void* context = nullptr;
  const PetscErrorCode status = PCShellGetContext(preconditioner, &context);
  return status != 0 ? status : call_operator(context, in, out);
}

}  // namespace

struct Krylov::Petsc {
  Operator matrix;
  Operator preconditioner;
  AlignedVector<double> b_values;
  AlignedVector<double> x_values;
  Owned<Vec, VecDestroy> b;
  Owned<Vec, VecDestroy> x;
  Owned<Mat, MatDestroy> shell;
  Owned<KSP, KSPDestroy> solver;
  double user_reduction = 1;
};

Krylov::Krylov(const Communicator& ranks, std::size_t local_size, Operator matrix,
               Operator preconditioner)
    : petsc_(std::make_unique<Petsc>()) {
  Petsc& p = *petsc_;
  p.matrix = std::move(matrix);
  p.preconditioner = std::move(preconditioner);
  p.b_values.resize(local_size);
  p.x_values.resize(local_size);
  MPI_Comm group = ranks.handle();
  const auto n = static_cast<PetscInt>(local_size);
  check_petsc(VecCreateMPIWithArray(group, 1, n, PETSC_DECIDE, p.b_values.data(), &p.b.handle));
  check_petsc(VecCreateMPIWithArray(group, 1, n, PETSC_DECIDE, p.x_values.data(), &p.x.handle));
  check_petsc(
      MatCreateShell(group, n, n, PETSC_DETERMINE, PETSC_DETERMINE, &p.matrix, &p.shell.handle));
  check_petsc(MatShellSetOperation(p.shell.handle, MATOP_MULT,
                                   reinterpret_cast<void (*)()>(multiply_by_shell)));

  check_petsc(KSPCreate(group, &p.solver.handle));
  KSP solver = p.solver.handle;
  check_petsc(KSPSetOperators(solver, p.shell.handle, p.shell.handle));
  // The flexible form keeps the preconditioned vectors, which saves one call in each solve.
  check_petsc(KSPSetType(solver, KSPFGMRES));
  // PETSc allocates vectors ten at a time; a short cycle bounds that, and is rarely used up.
  check_petsc(KSPGMRESSetRestart(solver, 4));
  PC shell = nullptr;
  check_petsc(KSPGetPC(solver, &shell));
  check_petsc(PCSetType(shell, PCSHELL));
  check_petsc(PCShellSetContext(shell, &p.preconditioner));
  check_petsc(PCShellSetApply(shell, precondition_by_shell));
  check_petsc(KSPSetFromOptions(solver));
  check_petsc(PetscOptionsGetReal(nullptr, nullptr, "-ksp_rtol", &p.user_reduction, nullptr));
}

Krylov::~Krylov() = default;

std::span<double> Krylov::right_hand_side() { return petsc_->b_values; }

std::span<const double> Krylov::solution() const { return petsc_->x_values; }

Krylov::Outcome Krylov::solve(double reduction, int max_iterations) {
  const TimedPhase timed(Phase::krylov);
  KSP solver = petsc_->solver.handle;
  // The values changed behind PETSc's back, so it must forget the norm that it has cached.
  PetscScalar* values = nullptr;
  check_petsc(VecGetArray(petsc_->b.handle, &values));
  check_petsc(VecRestoreArray(petsc_->b.handle, &values));
  PetscInt user_limit = max_iterations;
  check_petsc(PetscOptionsGetInt(nullptr, nullptr, "-ksp_max_it", &user_limit, nullptr));
  check_petsc(KSPSetTolerances(solver, std::min(reduction, petsc_->user_reduction), PETSC_DEFAULT,
                               PETSC_DEFAULT, std::min<PetscInt>(max_iterations, user_limit)));
  const double reductions = petsc_reductions();
  check_petsc(KSPSolve(solver, petsc_->b.handle, petsc_->x.handle));
  phase_costs()[static_cast<std::size_t>(Phase::reduction)].messages +=
      petsc_reductions() - reductions;

  PetscInt iterations = 0;
  check_petsc(KSPGetIterationNumber(solver, &iterations));
  // A solve that did not converge still returns success.
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check_petsc(KSPGetConvergedReason(solver, &reason));
  return {static_cast<int>(iterations), reason > 0 ? "" : KSPConvergedReasons[reason]};
}

}  // namespace stiles
