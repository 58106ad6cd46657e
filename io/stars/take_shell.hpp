// From a stellar model to the compact, smooth profile that a run keeps.
#pragma once

#include <optional>

#include "io/stars/completion.hpp"
#include "io/stars/shell_choice.hpp"
#include "physics/model.hpp"

namespace stiles {

/// The model must be complete. The profile gets a luminosity and an outline `with_luminosity`.
/// Throws InputError.
StarProfile take_shell(const StellarModel& model, const ModelShell& shell, bool with_luminosity);

/// Whether the numbers from which a profile was taken are those of this model. Columns that it did
/// not read do not count.
bool is_taken_from(const StarProfile& taken, const std::string& fingerprint,
                   const std::vector<double>& further_fingerprints);
bool is_taken_from(const StarProfile& taken, const StellarModel& model);

/// The whole model behind a star's table, with radius, density, temperature, gravity and, where it
/// can tell, N². Nothing for a polytrope, or if the file is gone or has changed.
std::optional<StellarModel> model_behind(const Star& star);

}  // namespace stiles
