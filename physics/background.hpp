// The star at rest, as functions of radius in cgs units. A run builds one, and passes it on.
#pragma once

#include "physics/model.hpp"

namespace stiles {

/// The polytrope of Jones et al. 2011, and the ambient entropy. The functions hold from wall to
/// wall.
class Background {
 public:
  Background() : Background({}, {}) {}
  Background(const Star& star, const Forcing& forcing);

  const Star& star() const { return star_; }
  const Forcing& forcing() const { return forcing_; }

  double density(double r) const;
  double temperature(double r) const;
  double gravity(double r) const;
  /// d ln ρ̄/dr and d ln T̄/dr
  double density_slope(double r) const { return star_.polytropic_index * temperature_slope(r); }
  double temperature_slope(double r) const;
  /// The upward acceleration by a unit of entropy: g/c_p.
  double buoyancy(double r) const { return gravity(r) / star_.heat_capacity; }
  /// S_a − S̄: zero at the top, and the entropy drop at the base of the convecting part.
  double ambient_entropy(double r) const;
  /// Positive where the stratification is stable: N² is this times the buoyancy.
  double ambient_entropy_gradient(double r) const;
  /// The radius at which the convecting part ends: the inner wall, or the top of a stable layer.
  double convection_base() const { return base_; }

 private:
  double xi(double r) const { return c0_ + c1_ * star_.depth() / r; }
  double inverse_density(double r) const;
  /// The steady solution of entropy diffusion, up to a factor and a constant.
  double conductive(double r) const { return star_.boussinesq ? -1 / r : inverse_density(r); }
  /// The convecting part's ambient gradient, were there no stable layer.
  double conductive_gradient(double r) const;

  Star star_;
  Forcing forcing_;
  double c0_;
  double c1_;
  double entropy_scale_ = 1;
  double base_;
  double rise_ = 0;  ///< N² reaches its full value this far below the base
  double fade_ = 0;  ///< the convecting part's gradient fades to zero over this length above it
};

}  // namespace stiles
