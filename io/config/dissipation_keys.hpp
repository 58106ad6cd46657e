// The keys of explicit dissipation and of the walls, and the rules between them.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

std::vector<Key> dissipation_keys(Config& config);
/// Drops the keys of a polynomial that a table was laid over, and refuses those given with it or
/// later.
void settle_dissipation_settings(Settings& settings);
std::optional<Conflict> find_dissipation_conflict(const Config& config);

}  // namespace stiles
