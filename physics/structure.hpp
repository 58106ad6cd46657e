// The hydrostatic star, as functions of radius in cgs units: a polytrope, or a stellar model.
#pragma once

#include <memory>

#include "physics/model.hpp"

namespace stiles {

class Structure {
 public:
  static std::shared_ptr<const Structure> of(const Star& star);
  virtual ~Structure() = default;

  virtual double density(double r) const = 0;
  virtual double temperature(double r) const = 0;
  virtual double gravity(double r) const = 0;
  virtual double buoyancy(double r) const = 0;
  virtual double density_slope(double r) const = 0;
  virtual double temperature_slope(double r) const = 0;
};

/// That of Jones et al. 2011, or its Boussinesq limit.
class Polytrope : public Structure {
 public:
  explicit Polytrope(const Star& star);

  double density(double r) const override;
  double temperature(double r) const override;
  double gravity(double r) const override;
  double buoyancy(double r) const override { return gravity(r) / star_.heat_capacity; }
  double density_slope(double r) const override {
    return star_.polytropic_index * temperature_slope(r);
  }
  double temperature_slope(double r) const override;

  /// The steady solution of entropy diffusion, up to a factor and a constant.
  double conductive(double r) const { return star_.boussinesq ? -1 / r : inverse_density(r); }
  /// The gradient of `factor` times its opposite.
  double conductive_fall(double factor, double r) const;

 private:
  double xi(double r) const { return c0_ + c1_ * star_.depth() / r; }
  double inverse_density(double r) const;

  Star star_;
  double c0_;
  double c1_;
};

}  // namespace stiles
