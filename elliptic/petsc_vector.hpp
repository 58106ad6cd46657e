// A type of PETSc vector whose values are an element of a VectorSpace.
#pragma once

#include <petscvec.h>

#include "core/communicator.hpp"
#include "elliptic/vector_space.hpp"

namespace stiles {

/// A zero vector with the operations of flexible GMRES, but without an array of PETSc's scalars.
/// `space` and `ranks` must outlive it and its duplicates. It needs a private header of PETSc, and
/// is a plain vector in a build without that.
Vec make_petsc_vector(VectorSpace& space, const Communicator& ranks);
/// One of PETSc's own, of the same size.
Vec make_plain_vector(const VectorSpace& space, const Communicator& ranks);

/// These share values with a vector of that type, and copy those of any other.
VectorSpace::Element read_vector(Vec vector, VectorSpace& space);
void write_vector(Vec vector, VectorSpace::Element element);

}  // namespace stiles
