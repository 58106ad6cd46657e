// What changes among the keys in a full sphere.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

/// Whether this key is for an inner wall, and the star has none.
bool is_for_missing_wall(const std::string& key, const Config& config);

/// Refuses what is given for the inner wall of a full sphere, and lets that wall's conditions
/// repeat the outer one's, so that no rule need ask whether it exists. Gives a Lane–Emden polytrope
/// its inner density.
void settle_sphere(Config& config, const Settings& settings);

std::optional<Conflict> find_sphere_conflict(const Config& config);

}  // namespace stiles
