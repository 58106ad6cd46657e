// The keys of what a run writes.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

std::vector<Key> output_keys(Config& config);
std::optional<Conflict> find_output_conflict(const Config& config);

}  // namespace stiles
