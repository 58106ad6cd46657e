// Gradients of a model's columns, which must not pass on the noise of its last digits.
#pragma once

#include "io/stars/stellar_model.hpp"

namespace stiles {

/// The model's pressure, or else that which bears the weight above it.
StellarModel::Column pressure_of(const StellarModel& model);

StellarModel::Column logarithm_of(StellarModel::Column values);

/// d(values)/d(−ln P), over a fiftieth of a pressure scale height to each side. It is zero if the
/// pressure does not fall outwards.
StellarModel::Column rise_per_scale_height(const StellarModel::Column& pressure,
                                           const StellarModel::Column& values);

/// ∇ = d ln T/d ln P, from its column or else from differences.
StellarModel::Column temperature_gradient(const StellarModel& model);

/// ∫ 4πr²ρ values dr, from the centre to each point.
StellarModel::Column over_mass(const StellarModel& model, const StellarModel::Column& values);

}  // namespace stiles
