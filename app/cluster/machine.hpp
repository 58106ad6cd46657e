// What the machine has to offer.
#pragma once

#include <filesystem>

#include "core/communicator.hpp"

namespace stiles {

/// A file under /proc or /sys; empty if the kernel does not offer it.
std::string kernel_file(const std::filesystem::path& path);

/// The bytes that this node's processes may use together: its memory, or the batch job's share.
double node_memory_bytes();

/// Throws InputError if some node cannot hold its ranks' even share of `bytes`. Collective.
void require_memory(double bytes, const Communicator& ranks);

}  // namespace stiles
