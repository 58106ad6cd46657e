// netCDF-3 in its three variants, through the netCDF library.
#pragma once

#include "io/initial/array_file.hpp"

namespace stiles {

std::unique_ptr<ArrayFile> open_classic_file(const std::filesystem::path& path);

}  // namespace stiles
