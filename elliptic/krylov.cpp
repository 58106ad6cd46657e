#include "elliptic/krylov.hpp"

#include <petscksp.h>

#include <utility>

#include "core/timers.hpp"
#include "elliptic/petsc_session.hpp"
#include "elliptic/petsc_status.hpp"
#include "elliptic/petsc_vector.hpp"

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

struct ShellContext {
  VectorSpace& space;
  Krylov::Operator apply;
};

PetscErrorCode call_operator(void* context, Vec in, Vec out) {
  return status_of([&] {
    const auto& [space, apply] = *static_cast<ShellContext*>(context);
    const VectorSpace::Element x = read_vector(in, space);
    if (!x.values) return write_vector(out, {});
    const VectorSpace::Element y{space.unused(), x.factor};
    apply(x.values->field, y.values->field);
    write_vector(out, y);
  });
}

/// How many PETSc's own vectors have made, if it keeps count. Their time stays in the Krylov phase.
double petsc_reductions() {
#ifdef PETSC_USE_LOG
  return petsc_allreduce_ct;
#else
  return 0;
#endif
}

PetscErrorCode multiply_by_shell(Mat matrix, Vec in, Vec out) {
  void* context = nullptr;
  const PetscErrorCode status = MatShellGetContext(matrix, static_cast<void*>(&context));
  return status != 0 ? status : call_operator(context, in, out);
}

PetscErrorCode precondition_by_shell(PC preconditioner, Vec in, Vec out) {
  void* context = nullptr;
  const PetscErrorCode status = PCShellGetContext(preconditioner, static_cast<void*>(&context));
  return status != 0 ? status : call_operator(context, in, out);
}

/// Another method, a monitor or a viewer may need all that PETSc's own vectors can do.
bool has_solver_options() {
  const std::string options = PetscSession::options();
  return options.find("-ksp_") != std::string::npos || options.find("-pc_") != std::string::npos;
}

}  // namespace

struct Krylov::Petsc {
  Petsc(Communicator group, Block block, int halo) : ranks(std::move(group)), space(block, halo) {}

  Communicator ranks;
  VectorSpace space;
  ShellContext matrix{space, {}};
  ShellContext preconditioner{space, {}};
  std::shared_ptr<VectorSpace::Values> b_values = space.unused();
  VectorSpace::Element solution;
  Owned<Vec, VecDestroy> b;
  Owned<Vec, VecDestroy> x;
  Owned<Mat, MatDestroy> shell;
  Owned<KSP, KSPDestroy> solver;
  double user_reduction = 1;
};

Krylov::Krylov(const Communicator& ranks, Block block, int halo, Operator matrix,
               Operator preconditioner)
    : petsc_(std::make_unique<Petsc>(ranks, block, halo)) {
  Petsc& p = *petsc_;
  p.matrix.apply = std::move(matrix);
  p.preconditioner.apply = std::move(preconditioner);
  MPI_Comm group = ranks.handle();
  const auto n = static_cast<PetscInt>(block.points());
  p.b.handle = has_solver_options() ? make_plain_vector(p.space, p.ranks)
                                    : make_petsc_vector(p.space, p.ranks);
  check_petsc(VecDuplicate(p.b.handle, &p.x.handle));
  check_petsc(
      MatCreateShell(group, n, n, PETSC_DETERMINE, PETSC_DETERMINE, &p.matrix, &p.shell.handle));
  check_petsc(MatShellSetOperation(p.shell.handle, MATOP_MULT,
                                   reinterpret_cast<void (*)()>(multiply_by_shell)));

  check_petsc(KSPCreate(group, &p.solver.handle));
  KSP solver = p.solver.handle;
  check_petsc(KSPSetOperators(solver, p.shell.handle, p.shell.handle));
  // The flexible form keeps the preconditioned vectors, which saves one call in each solve.
  check_petsc(KSPSetType(solver, KSPFGMRES));
  // A short cycle bounds the memory, and is rarely used up.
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

Field<float>& Krylov::right_hand_side() { return petsc_->b_values->field; }

Krylov::Solution Krylov::solution() {
  return {petsc_->solution.values->field, petsc_->solution.factor};
}

Krylov::Outcome Krylov::solve(double reduction, int max_iterations) {
  const TimedPhase timed(Phase::krylov);
  KSP solver = petsc_->solver.handle;
  petsc_->b_values->squares.reset();
  petsc_->solution = {};
  write_vector(petsc_->b.handle, {petsc_->b_values});
  PetscInt user_limit = max_iterations;
  check_petsc(PetscOptionsGetInt(nullptr, nullptr, "-ksp_max_it", &user_limit, nullptr));
  check_petsc(KSPSetTolerances(solver, std::min(reduction, petsc_->user_reduction), PETSC_DEFAULT,
                               PETSC_DEFAULT, std::min<PetscInt>(max_iterations, user_limit)));
  const double reductions = petsc_reductions();
  check_petsc(KSPSolve(solver, petsc_->b.handle, petsc_->x.handle));
  phase_costs()[static_cast<std::size_t>(Phase::reduction)].messages +=
      petsc_reductions() - reductions;
  petsc_->solution = read_vector(petsc_->x.handle, petsc_->space);
  if (!petsc_->solution.values) petsc_->solution = petsc_->space.constant(0);

  PetscInt iterations = 0;
  check_petsc(KSPGetIterationNumber(solver, &iterations));
  // A solve that did not converge still returns success.
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check_petsc(KSPGetConvergedReason(solver, &reason));
  return {static_cast<int>(iterations), reason > 0 ? "" : KSPConvergedReasons[reason]};
}

}  // namespace stiles
