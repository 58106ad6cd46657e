#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

/// Reads those of `keys` that are given, and whose names have one of the beginnings.
void read_given(const std::vector<Key>& keys, const Settings& settings,
                const std::vector<std::string>& beginnings);

}  // namespace stiles
