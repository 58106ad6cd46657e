// The keys of the spectral solver and of a start from harmonics, and the rules between them.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

/// Those of `grid`, and then the first of `time`.
std::vector<Key> spectral_grid_keys(twin::SpectralOptions& options);
std::vector<Key> harmonic_keys(InitialConfig& initial);

std::optional<Conflict> find_spectral_conflict(const Config& config);

}  // namespace stiles
