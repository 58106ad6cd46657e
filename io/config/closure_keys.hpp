// The keys of a closure, and the rules between them.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

/// For the law in that `section`.
std::vector<Key> closure_keys(const std::string& section, ClosureTable& table);
std::optional<Conflict> find_closure_conflict(const Config& config, const std::string& section,
                                              const ClosureTable& table);

}  // namespace stiles
