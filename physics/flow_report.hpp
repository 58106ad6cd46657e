// What the MPDATA solver says about its flow.
#pragma once

#include <string>

#include "physics/diagnostics.hpp"
#include "physics/forces.hpp"

namespace stiles {

/// The flow needs one layer of ghosts, across the poles and walls too.
template <class Real>
void add_diagnostics(const Shell& shell, const Field<Real>& flow, DiagnosticSums& sums);

/// Names the first value that is not finite, with its place; empty if there is none.
template <class Real>
std::string find_non_finite(const Mesh& mesh, const Field<Real>& flow);

}  // namespace stiles
