// What the MPDATA solver says about its flow.
#pragma once

#include "iles/forces.hpp"
#include "physics/diagnostics.hpp"

namespace stiles::iles {

/// The flow needs one layer of ghosts, across the poles and walls too.
template <class Real>
void add_diagnostics(const Shell& shell, const Field<Real>& flow, DiagnosticSums& sums);

/// Throws RunError on all ranks if a value is not finite, naming the first and its place.
template <class Real>
void require_finite(const Mesh& mesh, const Field<Real>& flow, std::span<const Variable> variables,
                    const Communicator& ranks);

}  // namespace stiles::iles
