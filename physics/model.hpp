// The star and its forcing. All in cgs units.
#pragma once

#include <limits>
#include <string>
#include <vector>

namespace stiles {

inline constexpr double solar_radius = 6.9599e10;
inline constexpr double solar_mass = 1.99e33;
inline constexpr double solar_luminosity = 3.846e33;
inline constexpr double seconds_per_day = 86400;
inline constexpr double seconds_per_year = 365.25 * seconds_per_day;
inline constexpr double never = std::numeric_limits<double>::infinity();

/// What was taken from a stellar model for one shell: all that a run needs of the file. Radii are
/// fractions of the model's, and ascend from wall to wall.
struct StarProfile {
  std::string format;
  std::string fingerprint;  ///< of the file's numbers
  double model_radius = 0;
  double model_mass = 0;  ///< 0 if unknown
  double gravitational_constant = 0;
  double rotation_rate = 0;  ///< the mean over the shell
  double base = 0;  ///< of the convection zone, which may lie beneath the shell; 0 if unknown
  std::vector<std::string> notes;  ///< what had to be assumed
  std::vector<double> radius;      ///< the nodes of the next four
  std::vector<double> density;
  std::vector<double> temperature;
  std::vector<double> gravity;
  std::vector<double> heat_capacity;  ///< c_p/δ, where δ = −∂ ln ρ/∂ ln T
  std::vector<double> n2_radius;      ///< the nodes of N²; none if the model cannot tell
  std::vector<double> n2;

  bool empty() const { return radius.empty(); }
};

/// A stellar model in place of the polytrope. Its shell is given in fractions of its radius.
struct StarTable {
  std::string path;   ///< absolute; empty for the polytrope
  double bottom = 0;  ///< 0 for the base of the convection zone
  double top = 0.96;
  StarProfile taken;
};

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

  double inner_radius() const { return aspect_ratio * radius; }
  double depth() const { return radius - inner_radius(); }
};

/// Stable stratification beneath the convection. Lengths are fractions of the star's radius.
struct StableLayer {
  double top = 0;                     ///< 0 for none
  double width = 0;                   ///< of the rise of N²; 0 for the usual
  double buoyancy_frequency = never;  ///< the full N, or the cap on a table's, in 1/s
};

struct Forcing {
  double entropy_drop = 2e3;                    ///< across the convecting part
  double cooling_time = 600 * seconds_per_day;  ///< `never` for no cooling
  StableLayer stable_layer = {};
  bool entropy_from_table = false;  ///< in place of entropy_drop
};

}  // namespace stiles
