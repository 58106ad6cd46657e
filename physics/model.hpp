// The star, its forcing and the profiles that follow from them. All in cgs units.
#pragma once

#include <limits>

namespace stiles {

inline constexpr double solar_radius = 6.9599e10;
inline constexpr double solar_mass = 1.99e33;
inline constexpr double solar_luminosity = 3.846e33;
inline constexpr double seconds_per_day = 86400;
inline constexpr double seconds_per_year = 365.25 * seconds_per_day;
inline constexpr double never = std::numeric_limits<double>::infinity();

/// The defaults here and in Forcing are table 1 of Strugarek et al. 2016.
struct Star {
  double radius = solar_radius;
  double mass = solar_mass;
  double aspect_ratio = 0.7;
  double rotation_rate = 6.488e-6;
  double inner_density = 0.2;
  double density_scale_heights = 1.5;
  double polytropic_index = 1.5;
  double heat_capacity = 3.4e8;
  double gravitational_constant = 6.673e-8;
  /// Uniform density and temperature, and gravity in proportion to the radius.
  bool boussinesq = false;

  double inner_radius() const { return aspect_ratio * radius; }
  double depth() const { return radius - inner_radius(); }
};

struct Forcing {
  double entropy_drop = 2e3;
  double cooling_time = 600 * seconds_per_day;  ///< `never` for no cooling
};

/// The polytrope of Jones et al. 2011 and the ambient entropy, as functions of radius.
class Background {
 public:
  Background(const Star& star, const Forcing& forcing);

  double density(double r) const;
  double temperature(double r) const;
  double gravity(double r) const;
  /// S_a − S̄: the entropy drop at the bottom, and zero at the top.
  double ambient_entropy(double r) const;
  double ambient_entropy_gradient(double r) const;

 private:
  double xi(double r) const { return c0_ + c1_ * star_.depth() / r; }
  double inverse_density(double r) const;
  /// The steady solution of entropy diffusion, up to a factor and a constant.
  double conductive(double r) const { return star_.boussinesq ? -1 / r : inverse_density(r); }

  Star star_;
  double c0_;
  double c1_;
  double entropy_scale_;
};

}  // namespace stiles
