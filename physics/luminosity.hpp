// L(r): what the flow must carry through each sphere, in erg/s.
#pragma once

#include <functional>

#include "physics/curves.hpp"
#include "physics/model.hpp"

namespace stiles {

/// It is zero up to the base of the convecting part. From its top on it is zero too, unless there
/// is no cooling layer: the heat must then diffuse through the outer wall.
class Luminosity {
 public:
  /// The sum of the heat beneath each radius, which is per volume in proportion to `heating`.
  Luminosity(const Driving& driving, Zone zone, const std::function<double(double)>& heating);
  /// What convection carries in a stellar model.
  Luminosity(const Driving& driving, Zone zone, const StarProfile& model);

  double operator()(double r) const;
  /// The heat per volume and second, (dL/dr)/4πr², which is negative where it cools.
  double heating(double r) const;
  double peak() const { return peak_; }
  /// What is left at the outer wall.
  double outflow() const { return (*this)(zone_.top); }

  /// The depths of the layers at the base and the top that take L to zero; 0 for none.
  double heating_depth() const { return heating_depth_; }
  double cooling_depth() const { return cooling_depth_; }

 private:
  void scale_to(const Driving& driving);

  Zone zone_;
  std::function<double(double)> shape_;  // before those layers and the factor
  double heating_depth_ = 0;
  double cooling_depth_ = 0;
  double factor_ = 1;
  double peak_ = 0;
};

}  // namespace stiles
