// The terms that give the whole of a sphere the same entropy.
#pragma once

#include <vector>

#include "core/communicator.hpp"
#include "iles/medium.hpp"

namespace stiles::iles {

/// The rate for each plane, by Medium::source and the two members beside it. The means are those of
/// `flow` as it is, which is exact once they are steady. Collective.
template <class Real>
std::vector<double> mean_heating(const Mesh& mesh, const Medium& medium, const Field<Real>& flow,
                                 const Communicator& ranks);

}  // namespace stiles::iles
