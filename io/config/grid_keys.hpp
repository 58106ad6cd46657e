// The keys of the grid that both solvers take.
#pragma once

#include "io/config/config_keys.hpp"
#include "io/config/setting.hpp"

namespace stiles {

std::vector<Key> grid_keys(Config& config);

std::optional<Conflict> find_mesh_conflict(const Config& config);

/// If `layer` turns a spectral configuration into one for the MPDATA solver, drops from the
/// settings `below` it what was chosen for the spectral grid: the symmetry and the sine's stretch.
void leave_spectral_grid(Settings& below, const Settings& layer);

}  // namespace stiles
