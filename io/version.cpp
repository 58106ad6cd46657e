#include "io/version.hpp"

#include <array>

#include "core/communicator.hpp"

namespace stiles {

std::string program_version() { return "stiles " STILES_VERSION; }

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  check_mpi(MPI_Get_library_version(text.data(), &length));
  const std::string all = text.data();
  return all.substr(0, all.find_first_of(",\n"));
}

}  // namespace stiles
