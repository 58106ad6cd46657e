// The star and its forcing. All in cgs units.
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

/// Stable stratification beneath the convection. Lengths are fractions of the star's radius.
struct StableLayer {
  double top = 0;                     ///< 0 for none
  double width = 0;                   ///< of the rise of N²; 0 for a tenth of the shell's depth
  double buoyancy_frequency = never;  ///< the full N, in 1/s
};

struct Forcing {
  double entropy_drop = 2e3;                    ///< across the convecting part
  double cooling_time = 600 * seconds_per_day;  ///< `never` for no cooling
  StableLayer stable_layer = {};
};

}  // namespace stiles
