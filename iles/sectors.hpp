// A flow that repeats around the axis, of which one sector is computed.
#pragma once

#include <memory>

#include "core/communicator.hpp"
#include "physics/solver.hpp"

namespace stiles::iles {

/// Shows a solver whose block is one sector of its mesh as a solver of whole circles. Only its
/// state stays that of the sector. Its start() throws InputError if the flow does not repeat.
std::unique_ptr<Solver> repeat_sector(std::unique_ptr<Solver> sector, const Communicator& ranks);

}  // namespace stiles::iles
