// The conditions at the two walls, and what they need.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

value::Binding scalar_wall(ScalarWall& wall);
std::vector<Key> wall_keys(Diffusion& diffusion);
std::optional<Conflict> find_wall_conflict(const Config& config);

}  // namespace stiles
