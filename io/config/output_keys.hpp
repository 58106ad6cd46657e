// The keys of what a run writes.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

/// The radius of which output.slices.radii are fractions: the model's, or else the shell's.
double slices_unit(const Star& star);

std::vector<Key> output_keys(Config& config);
std::optional<Conflict> find_output_conflict(const Config& config);

}  // namespace stiles
