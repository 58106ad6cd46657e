// The keys of the magnetic field.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

std::vector<Key> magnetic_keys(Magnetism& magnetic);
std::vector<Key> magnetic_numerics_keys(iles::MagneticNumerics& numerics);
std::optional<Conflict> find_magnetic_conflict(const Config& config);

}  // namespace stiles
