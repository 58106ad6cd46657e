// Carries a field from one mesh to another, by cubic interpolation along each axis.
#pragma once

#include <functional>
#include <span>

#include "physics/solver.hpp"

namespace stiles {

/// Fills a dense array over a block of the source mesh.
using BlockReader = std::function<void(const Block&, std::span<double>)>;

/// Fills `values`, a dense array over `block` of the mesh `to`. Either mesh may be the finer, with
/// any ascending radii and latitudes short of the poles; walls map to walls. It asks `read` for
/// part of one sphere at a time, and makes no MPI call.
void regrid(Variable variable, const Mesh& from, const BlockReader& read, const Mesh& to,
            const Block& block, std::span<double> values);

}  // namespace stiles
