// From a stellar model to the compact, smooth profile that a run keeps.
#pragma once

#include <optional>

#include "io/stars/completion.hpp"
#include "physics/model.hpp"

namespace stiles {

/// The model must be complete. `notes` are those of complete_model. Throws InputError.
StarProfile take_shell(const StellarModel& model, const StarTable& table,
                       std::vector<std::string> notes);

std::string fingerprint_of(const StellarModel& model);

/// The whole model behind a star's table, with radius, density, temperature, gravity and, where it
/// can tell, N². Nothing for a polytrope, or if the file is gone or has changed.
std::optional<StellarModel> model_behind(const Star& star);

}  // namespace stiles
