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
  /// S_a − S̄: the entropy drop at the bottom, and zero at the top.
  double ambient_entropy(double r) const;
  double ambient_entropy_gradient(double r) const;

 private:
  double xi(double r) const { return c0_ + c1_ * star_.depth() / r; }
  double inverse_density(double r) const;
  /// The steady solution of entropy diffusion, up to a factor and a constant.
  double conductive(double r) const { return star_.boussinesq ? -1 / r : inverse_density(r); }

  Star star_;
  Forcing forcing_;
  double c0_;
  double c1_;
  double entropy_scale_;
};

}  // namespace stiles
