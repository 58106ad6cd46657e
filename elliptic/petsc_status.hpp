#pragma once

#include <petscsys.h>

#include <exception>

namespace stiles {

/// Throws RunError unless a PETSc call succeeded.
void check_petsc(PetscErrorCode status);

/// For a function that PETSc calls: an exception must not unwind through it, and becomes a status.
template <class Work>
PetscErrorCode status_of(Work work) {
  try {
    work();
  } catch (const std::exception& error) {
    return PetscError(PETSC_COMM_SELF, __LINE__, "status_of", __FILE__, PETSC_ERR_LIB,
                      PETSC_ERROR_INITIAL, "%s", error.what());
  }
  return PetscErrorCode{};
}

}  // namespace stiles
