// The star at rest, as functions of radius in cgs units. A run builds one, and passes it on.
#pragma once

#include <memory>
#include <vector>

#include "physics/curves.hpp"
#include "physics/model.hpp"
#include "physics/structure.hpp"

namespace stiles {

/// The star's structure, and the ambient entropy. The functions hold from wall to wall.
class Background {
 public:
  Background() : Background({}, {}) {}
  Background(const Star& star, const Forcing& forcing);

  const Star& star() const { return star_; }
  const Forcing& forcing() const { return forcing_; }

  double density(double r) const { return structure_->density(r); }
  double temperature(double r) const { return structure_->temperature(r); }
  double gravity(double r) const { return structure_->gravity(r); }
  /// d ln ρ̄/dr and d ln T̄/dr
  double density_slope(double r) const { return structure_->density_slope(r); }
  double temperature_slope(double r) const { return structure_->temperature_slope(r); }
  /// The upward acceleration by a unit of entropy: δg/c_p, with δ = 1 in a polytrope.
  double buoyancy(double r) const { return structure_->buoyancy(r); }
  /// S_a − S̄: zero at the top, and the entropy drop at the base of the convecting part.
  double ambient_entropy(double r) const;
  /// Positive where the stratification is stable: N² is this times the buoyancy.
  double ambient_entropy_gradient(double r) const;
  /// The radius at which the convecting part ends: the inner wall, or the top of a stable layer.
  double convection_base() const { return base_; }
  bool has_stable_layer() const { return base_ > star_.inner_radius(); }

 private:
  const Polytrope* polytrope() const { return dynamic_cast<const Polytrope*>(structure_.get()); }
  double convecting_gradient(double r) const;
  double stable_n2(double r) const;
  void integrate_entropy();

  Star star_;
  Forcing forcing_;
  std::shared_ptr<const Structure> structure_;
  MonotoneCubic model_n2_;  // against the fraction of the model's radius
  double entropy_scale_ = 1;
  double base_;
  double rise_ = 0;              // N² reaches its full value this far below the base
  double fade_ = 0;              // a prescribed gradient fades to zero over this length above it
  std::vector<double> steps_;    // radii between which the gradient is smooth; none if S_a is exact
  std::vector<double> entropy_;  // S_a at each
};

}  // namespace stiles
