#pragma once

#include <string>
#include <vector>

namespace stiles {

/// Keeps PETSc running for its lifetime; MPI must outlive it. PETSc reads `options` (such as
/// "-ksp_monitor"), PETSC_OPTIONS and .petscrc. It installs no signal handlers, and BLAS keeps to
/// one thread.
class PetscSession {
 public:
  explicit PetscSession(const std::vector<std::string>& options = {});
  ~PetscSession();
  PetscSession(const PetscSession&) = delete;
  PetscSession& operator=(const PetscSession&) = delete;

  static std::string version();
  /// The options in force, from all sources.
  static std::string options();

 private:
  std::vector<std::string> words_;  // PETSc keeps pointers to both.
  std::vector<char*> arguments_;
};

}  // namespace stiles
