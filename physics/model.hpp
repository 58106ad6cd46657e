// The star and its forcing. All in cgs units.
#pragma once

#include <limits>

#include "physics/star_table.hpp"

namespace stiles {

inline constexpr double solar_radius = 6.9599e10;
inline constexpr double solar_mass = 1.99e33;
inline constexpr double solar_luminosity = 3.846e33;
inline constexpr double seconds_per_day = 86400;
inline constexpr double seconds_per_year = 365.25 * seconds_per_day;
inline constexpr double never = std::numeric_limits<double>::infinity();

/// What holds a polytrope together: a mass beneath it, or its own. A full sphere has its own.
enum class Gravity { automatic, point_mass, lane_emden };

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
  /// With one, the members above describe its shell, and only the radii and the rotation are used.
  StarTable table = {};
  Gravity gravity = Gravity::automatic;

  bool is_lane_emden() const {
    return table.taken.empty() && !boussinesq &&
           (gravity == Gravity::lane_emden || aspect_ratio == 0);
  }
  double inner_radius() const { return aspect_ratio * radius; }
  double depth() const { return radius - inner_radius(); }
};

/// An interval of radii.
struct Zone {
  double base = 0;
  double top = 0;

  double depth() const { return top - base; }
  double middle() const { return (base + top) / 2; }
  /// With its ends, and their round-off.
  bool contains(double r) const { return r >= base * (1 - 1e-12) && r <= top * (1 + 1e-12); }
};

/// Stable stratification beside the convection. Lengths are fractions of the star's radius.
struct StableLayer {
  double edge = 0;                    ///< where it meets the convection; 0 for no layer
  double width = 0;                   ///< of the rise of N²; 0 for the usual
  double buoyancy_frequency = never;  ///< the full N, or the cap on a table's, in 1/s
};

/// How the heat per volume varies, where no table tells.
enum class Heating { rho_t, uniform };

/// The luminosity that the flow must carry.
struct Driving {
  double luminosity = 0;    ///< at its peak; 0 for none
  bool from_table = false;  ///< in place of that number
  double boost = 1;
  Heating heating = Heating::rho_t;
  double cooling_layer = 0.12;  ///< a share of the convecting depth; 0 for none

  bool is_on() const { return luminosity > 0 || from_table; }
};

struct Forcing {
  double entropy_drop = 2e3;                    ///< across the convecting part
  double cooling_time = 600 * seconds_per_day;  ///< `never` for no cooling
  StableLayer stable_layer = {};
  bool entropy_from_table = false;  ///< in place of entropy_drop
  StableLayer stable_layer_above = {};
  Driving driving = {};
};

}  // namespace stiles
