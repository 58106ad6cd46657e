// Checksums of the variables in our files. They do not depend on how the ranks share a variable.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "core/communicator.hpp"
#include "io/netcdf/netcdf_reader.hpp"

namespace stiles {

inline constexpr const char* checksum_attribute = "checksum";

/// A slab's part in the checksum of an array. Any change of a single value changes it.
std::uint64_t partial_checksum(const hdf5::Shape& shape, const hdf5::Slab& slab,
                               std::span<const double> values);
/// Collective: the ranks' parts together, as the text of the attribute.
std::string total_checksum(std::uint64_t part, const Communicator& ranks);

/// Collective. Throws InputError on all ranks unless every variable matches its checksum.
void verify_checksums(const std::filesystem::path& path, const Communicator& ranks);

}  // namespace stiles
