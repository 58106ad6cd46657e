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

/// The mass that enters a cell through each of its faces, and all that leaves it.
template <class Real>
struct Donors {
  /// From U on the faces before and after the cell.
  Donors(const std::array<Pack<Real>, 3>& low, const std::array<Pack<Real>, 3>& high) {
    std::array<Pack<Real>, 3> out;
    unrolled<3>([&](int d) {
      from_low[d] = positive_part(low[d]);
      from_high[d] = positive_part(-high[d]);
      out[d] = (from_low[d] - low[d]) + (from_high[d] + high[d]);
    });
    outflow = out[0] + out[1] + out[2];
  }

  /// G times the Courant number: the outflow or, if that need not equal the inflow, their mean.
  Pack<Real> turnover(bool balanced) const {
    if (balanced) return outflow;
    Pack<Real> both = outflow;
    unrolled<3>([&](int d) { both += from_low[d] + from_high[d]; });
    return both * splat<Real>(0.5);
  }

  std::array<Pack<Real>, 3> from_low;
  std::array<Pack<Real>, 3> from_high;
  Pack<Real> outflow;
};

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

/// The value that a variant takes differences of.
template <Variant variant, class Real>
Pack<Real> measure(Pack<Real> value) {
  if constexpr (variant == Variant::abs) return abs(value);
  return value;
}

/// The same with half of ε, whose cube is still a normal number. Below ε, the scheme is upwind.
template <Variant variant, class Real>
Pack<Real> guarded_measure(Pack<Real> value) {
  if constexpr (variant == Variant::gauge) return value;
  return abs(value) + splat<Real>(std::is_same_v<Real, float> ? 0.5e-11 : 0.5e-90);
}

/// The two sides of a difference: one measure each for A, a sum of two for B. One measure on each
/// side is guarded.
template <class Real>
struct Sides {
  Pack<Real> low;
  Pack<Real> high;

  Pack<Real> difference() const { return high - low; }
  Pack<Real> sum() const { return high + low; }
};

/// U′ as a fraction: its sign is known before the slow division.
template <class Real>
struct PseudoVelocity {
  Pack<Real> numerator;
  Pack<Real> denominator;

  Pack<Real> value() const { return numerator / denominator; }
};

template <Variant variant, class Real>
PseudoVelocity<Real> pseudo_velocity(const FaceWeights<Real>& weights, Sides<Real> along,
                                     Sides<Real> first, Sides<Real> second) {
  const Pack<Real> a = weights.along * along.difference();
  const Pack<Real> b = weights.across[0] * first.difference();
  const Pack<Real> c = weights.across[1] * second.difference();
  if constexpr (variant == Variant::gauge) {
    return {a * splat<Real>(0.5) + (b + c) * splat<Real>(0.25), splat<Real>(1)};
  }
  // The three ratios over one denominator.
  const Pack<Real> both = first.sum() * second.sum();
  return {a * both + (b * second.sum() + c * first.sum()) * along.sum(), both * along.sum()};
}

template <Variant variant, class Real>
Pack<Real> corrective_flux(PseudoVelocity<Real> pseudo, Pack<Real> left, Pack<Real> right) {
  if constexpr (variant == Variant::gauge) return pseudo.numerator;
  return pseudo.value() * select(pseudo.numerator > splat<Real>(0), left, right);
}

/// The shares of its corrective inflow and outflow that a cell can take and stay within bounds.
template <class Real>
struct Room {
  Pack<Real> in;
  Pack<Real> out;
};

/// The extremes that a cell may reach.
template <class Real>
struct Bounds {
  Pack<Real> least;
  Pack<Real> most;

  /// Of a cell's neighbours on both sides.
  static Bounds of(Pack<Real> low, Pack<Real> high) { return {min(low, high), max(low, high)}; }
  Bounds with(Bounds other) const { return {min(least, other.least), max(most, other.most)}; }
  Bounds with(Pack<Real> value) const { return with({value, value}); }
};

/// `gross` is Σ|flux| over a cell's faces, and `net` its net outflow.
template <class Real>
Room<Real> room(Pack<Real> value, Bounds<Real> bounds, Pack<Real> mass, Pack<Real> gross,
                Pack<Real> net) {
  const Pack<Real> tiny(std::numeric_limits<Real>::min());
  const Pack<Real> one = splat<Real>(1);
  const Pack<Real> twice = mass + mass;
  return {min(one, (bounds.most - value) * twice / max(gross - net, tiny)),
          min(one, (value - bounds.least) * twice / max(gross + net, tiny))};
}

/// The sign of the flux picks the factor; that of the pseudo-velocity would be wrong for ψ < 0.
template <class Real>
Pack<Real> limiting_factor(Pack<Real> flux, Room<Real> left, Room<Real> right) {
  return select(flux > splat<Real>(0), min(left.out, right.in), min(left.in, right.out));
}

}  // namespace stiles::mpdata
