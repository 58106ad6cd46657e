// The keys of the scalars that a user names.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

/// The scalars that the settings name and do not disable, with their defaults. Throws InputError
/// if a name is taken.
std::vector<Tracer> named_tracers(const Settings& settings);
std::vector<Key> scalar_keys(Config& config);
/// After the keys are read: a scalar whose diffusivity or wall is not given takes the entropy's.
void follow_entropy(Config& config, const Settings& settings);
std::optional<Conflict> find_scalar_conflict(const Config& config);

}  // namespace stiles
