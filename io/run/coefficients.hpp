// The coefficients of a run's equations, as its snapshots and checkpoints hold them. A reader of
// those files then needs no formula of the program's.
#pragma once

#include <string_view>

#include "io/config/config.hpp"
#include "io/netcdf/netcdf_writer.hpp"

namespace stiles {

inline Attributes quantity(std::string_view units, std::string_view long_name) {
  return {{"units", std::string(units)}, {"long_name", std::string(long_name)}};
}

/// The file must have the dimension `radius` of the mesh.
void add_coefficients(NetcdfWriter& file, const Config& config, const Mesh& mesh);

}  // namespace stiles
