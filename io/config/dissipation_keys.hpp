// The keys of explicit dissipation, and the rules between them.
#pragma once

#include "io/config/config_keys.hpp"

namespace stiles {

/// Three such tables still fit into a file that can be read again.
inline constexpr std::size_t most_table_values = 250'000;

/// Those of one law, in the section of that name.
std::vector<Key> coefficient_keys(const std::string& section, const std::string& symbol,
                                  DissipationLaw& law);
std::vector<Key> dissipation_keys(Config& config);
/// Drops the keys of a polynomial that a table was laid over, and refuses those given with it or
/// later.
void settle_dissipation_settings(Settings& settings);
/// Whether a table changes too fast between the radii of the spectral solver's grid.
bool has_rough_table(const Config& config);
std::optional<Conflict> find_dissipation_conflict(const Config& config);

}  // namespace stiles
