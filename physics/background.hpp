// The star at rest, as functions of radius in cgs units. A run builds one, and passes it on.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "physics/curves.hpp"
#include "physics/luminosity.hpp"
#include "physics/model.hpp"
#include "physics/structure.hpp"

namespace stiles {

/// The star's structure, the ambient entropy and the luminosity. The functions hold from wall to
/// wall.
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
  /// S_a − S̄: zero at the top of the convecting part, and the entropy drop at its base.
  double ambient_entropy(double r) const;
  /// Positive where the stratification is stable: N² is this times the buoyancy.
  double ambient_entropy_gradient(double r) const;

  /// The convecting part. Each end is a wall, or the edge of a stable layer.
  Zone convection_zone() const { return zone_; }
  bool has_layer_below() const { return zone_.base > star_.inner_radius(); }
  bool has_layer_above() const { return zone_.top < star_.radius; }
  bool has_stable_layer() const { return has_layer_below() || has_layer_above(); }

  /// Whether a luminosity drives the flow. The next three need one.
  bool is_driven() const { return luminosity_.has_value(); }
  const Luminosity& luminosity() const { return luminosity_.value(); }
  /// (L/4πr²ρ̄)^⅓
  double mixing_length_speed(double r) const;
  /// The depth of the convecting part over that speed at its middle.
  double turnover_time() const { return zone_.depth() / mixing_length_speed(zone_.middle()); }

 private:
  /// How the convecting part joins a stable layer.
  struct Joint {
    double rise = 0;  // N² reaches its full value this far inside the layer
    double fade = 0;  // a prescribed gradient or heating fades to zero over this length beside it
  };

  const Polytrope* polytrope() const { return dynamic_cast<const Polytrope*>(structure_.get()); }
  Joint joint_with(const StableLayer& layer) const;
  double fading(double r) const;
  double convecting_gradient(double r) const;
  double stable_n2(const StableLayer& layer, Joint joint, double r, double depth) const;
  void integrate_entropy();
  void drive();

  Star star_;
  Forcing forcing_;
  std::shared_ptr<const Structure> structure_;
  MonotoneCubic model_n2_;  // against the fraction of the model's radius
  double entropy_scale_ = 1;
  Zone zone_;
  Joint below_, above_;
  std::vector<double> steps_;    // radii between which the gradient is smooth; none if S_a is exact
  std::vector<double> entropy_;  // S_a at each
  std::optional<Luminosity> luminosity_;
};

}  // namespace stiles
