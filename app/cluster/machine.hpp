// The memory that the machine, the job and the shell leave to a run.
#pragma once

#include <string>

#include "core/communicator.hpp"

namespace stiles {

/// What one rank takes before it has a grid.
inline constexpr double library_bytes = 50e6;

/// The bytes that this node's processes may use together: its memory, or the batch job's share.
double node_memory_bytes();

/// Throws InputError, naming the limit, if some node or rank cannot hold its even share of `bytes`,
/// which counts `library_bytes` for each rank. Collective.
void require_memory(double bytes, const Communicator& ranks);

/// Throws InputError if ulimit leaves this process less than `bytes` for `purpose`. Some libraries
/// crash or wait for ever when they get no memory, so it comes before them.
void require_room(double bytes, const std::string& purpose);

/// Under ulimit, keeps malloc from reserving 64 MB of addresses for each thread.
void spare_addresses();

/// Lets OpenBLAS take its buffer now, or throws InputError: it would ask for it for ever.
void claim_blas_buffer();

/// A sentence to add to a message of failure, if ulimit restricts the memory; or else nothing.
std::string ulimit_note();

}  // namespace stiles
