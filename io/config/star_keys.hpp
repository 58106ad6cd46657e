// The keys of the star and its forcing.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

std::vector<Key> star_keys(Config& config);
/// Turns star.rotation_period into star.rotation_rate. Throws InputError.
void settle_rotation(Settings& settings);
/// Before the keys are read: settles those that depend on each other. Throws InputError.
void settle_star_settings(Settings& settings);
std::optional<Conflict> find_star_conflict(const Config& config);

}  // namespace stiles
