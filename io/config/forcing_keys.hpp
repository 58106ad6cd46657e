// The keys of what drives the flow, and of the stable layers beside it.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

std::vector<Key> forcing_keys(Config& config);

/// Throws InputError on a buoyancy frequency without its layer.
void require_layers_for_frequencies(const Settings& settings);
/// A luminosity takes the place of an entropy drop and a cooling that are only inherited from
/// beneath it.
void set_aside_for_luminosity(Forcing& forcing, const Settings& settings);
/// Gives the times, the amplitude and the coefficients that no setting gives by the luminosity, if
/// there is one. The background must have been built.
void default_by_luminosity(Config& config, const Settings& settings);

/// The rules without which there is no background.
std::optional<Conflict> find_layer_conflict(const Config& config);
/// Those on the luminosity's way out, and on the grid's cells.
std::optional<Conflict> find_forcing_conflict(const Config& config);

}  // namespace stiles
