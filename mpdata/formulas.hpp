// MPDATA's formulas (Smolarkiewicz 1984; limiter: Smolarkiewicz and Grabowski 1990), as functions
// of packs. A face lies between a left and a right cell; U is G times its Courant number.
#pragma once

#include <limits>

#include "core/simd.hpp"
#include "mpdata/options.hpp"

namespace stiles::mpdata {

template <class Real>
Pack<Real> positive_part(Pack<Real> value) {
  return max(value, splat<Real>(0));
}

template <class Real>
Pack<Real> upwind_flux(Pack<Real> velocity, Pack<Real> left, Pack<Real> right) {
  return velocity * select(velocity > splat<Real>(0), left, right);
}

/// What multiplies A, B_y and B_z in the pseudo-velocity. All fields share it.
template <class Real>
struct FaceWeights {
  Pack<Real> along;
  std::array<Pack<Real>, 2> across;
};

/// U′ = (|U| − U²/Ḡ) A − U (V̄ B_y + W̄ B_z)/(2Ḡ), where V̄ and W̄ are means of four faces.
template <class Real>
FaceWeights<Real> face_weights(Pack<Real> velocity, Pack<Real> first_sum, Pack<Real> second_sum,
                               Pack<Real> inverse_g) {
  const Pack<Real> courant = velocity * inverse_g;
  const Pack<Real> cross = courant * splat<Real>(-1.0 / 8);
  return {abs(velocity) - velocity * courant, {cross * first_sum, cross * second_sum}};
}

/// The two sides of a difference: one value each for A, a sum of two for B.
template <class Real>
struct Sides {
  Pack<Real> low;
  Pack<Real> high;

  Pack<Real> difference() const { return high - low; }
  /// The guard's cube is still a normal number. Below it, the scheme turns into upwind.
  Pack<Real> guarded_sum() const {
    return high + low + splat<Real>(std::is_same_v<Real, float> ? 1e-11 : 1e-90);
  }
};

/// The value that a variant takes differences of.
template <Variant variant, class Real>
Pack<Real> measure(Pack<Real> value) {
  if constexpr (variant == Variant::abs) return abs(value);
  return value;
}

template <Variant variant, class Real>
Pack<Real> pseudo_velocity(const FaceWeights<Real>& weights, Sides<Real> along, Sides<Real> first,
                           Sides<Real> second) {
  const Pack<Real> a = weights.along * along.difference();
  const Pack<Real> b = weights.across[0] * first.difference();
  const Pack<Real> c = weights.across[1] * second.difference();
  if constexpr (variant == Variant::gauge)
    return a * splat<Real>(0.5) + (b + c) * splat<Real>(0.25);
  // The three ratios over one denominator, as division is slow.
  const Pack<Real> both = first.guarded_sum() * second.guarded_sum();
  return (a * both + (b * second.guarded_sum() + c * first.guarded_sum()) * along.guarded_sum()) /
         (both * along.guarded_sum());
}

template <Variant variant, class Real>
Pack<Real> corrective_flux(Pack<Real> pseudo, Pack<Real> left, Pack<Real> right) {
  if constexpr (variant == Variant::gauge) return pseudo;
  return upwind_flux(pseudo, left, right);
}

/// The shares of its corrective inflow and outflow that a cell can take and stay within bounds.
template <class Real>
struct Room {
  Pack<Real> in;
  Pack<Real> out;
};

/// `gross` is Σ|flux| over a cell's faces, and `net` its net outflow.
template <class Real>
Room<Real> room(Pack<Real> value, Pack<Real> least, Pack<Real> most, Pack<Real> mass,
                Pack<Real> gross, Pack<Real> net) {
  const Pack<Real> tiny(std::numeric_limits<Real>::min());
  const Pack<Real> one = splat<Real>(1);
  const Pack<Real> twice = mass + mass;
  return {min(one, (most - value) * twice / max(gross - net, tiny)),
          min(one, (value - least) * twice / max(gross + net, tiny))};
}

/// The sign of the flux picks the factor; that of the pseudo-velocity would be wrong for ψ < 0.
template <class Real>
Pack<Real> limiting_factor(Pack<Real> flux, Room<Real> left, Room<Real> right) {
  return select(flux > splat<Real>(0), min(left.out, right.in), min(left.in, right.out));
}

}  // namespace stiles::mpdata
