#pragma once

#include <petscsys.h>

namespace stiles {

/// Throws RunError unless a PETSc call succeeded.
void check_petsc(PetscErrorCode status);

}  // namespace stiles
