#pragma once

#include <string>

namespace stiles {

/// Such as "stiles 1.2.3".
std::string program_version();
std::string mpi_version();

}  // namespace stiles
