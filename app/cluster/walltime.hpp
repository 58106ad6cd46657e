#pragma once

#include <string>

namespace stiles {

/// When a --walltime ends, on the clock of wall_seconds(): `never` if it is empty. Throws
/// InputError.
double deadline_of(const std::string& walltime);

}  // namespace stiles
