// A type of PETSc vector whose values are an element of a VectorSpace.
#pragma once

#include <petscvec.h>

#include "core/communicator.hpp"
#include "elliptic/vector_space.hpp"

namespace stiles {

/// A zero vector, with the operations of linear algebra but without an array of PETSc's scalars.
/// `space` and `ranks` must outlive it and its duplicates.
Vec make_petsc_vector(VectorSpace& space, const Communicator& ranks);

const VectorSpace::Element& element_of(Vec vector);
void assign(Vec vector, VectorSpace::Element element);

}  // namespace stiles
