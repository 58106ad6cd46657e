// Ways out for ranks that cannot end in the orderly way, with MPI_Finalize.
#pragma once

#include <string>

#include "core/communicator.hpp"

namespace stiles {

/// One, where MPI is not running.
int running_ranks();
/// To standard error, as the program's last word.
void print_error(const std::string& message);
/// Prints the message, and ends every rank with status 1. One rank may call it alone.
[[noreturn]] void abort_all_ranks(const std::string& message);
/// A barrier at which this rank gives up, and returns false, after `patience` seconds.
bool all_ranks_arrive(const Communicator& ranks, double patience);

}  // namespace stiles
