// A stellar model, as far as a run needs it. All in cgs units.
#pragma once

#include <string>
#include <vector>

namespace stiles {

/// What was taken from a stellar model for one shell: all that a run needs of the file. Radii are
/// fractions of the model's, and ascend from wall to wall.
struct StarProfile {
  std::string format;
  std::string fingerprint;                   ///< of the file's numbers
  std::vector<double> further_fingerprints;  ///< of each column that the first leaves out
  double model_radius = 0;
  double model_mass = 0;  ///< 0 if unknown
  double gravitational_constant = 0;
  double rotation_rate = 0;  ///< the mean over the shell
  double base = 0;  ///< of the convection zone, which may lie beneath the shell; 0 if unknown
  std::vector<std::string> notes;  ///< what had to be assumed
  std::vector<double> radius;      ///< the nodes of the next five
  std::vector<double> density;
  std::vector<double> temperature;
  std::vector<double> gravity;
  std::vector<double> heat_capacity_over_delta;  ///< c_p/δ: gravity over it is the buoyancy
  std::vector<double> delta;  ///< −∂ ln ρ/∂ ln T, which no equation needs apart; none if unknown
  std::vector<double> n2_radius;  ///< the nodes of N²; none if the model cannot tell
  std::vector<double> n2;
  /// Where the convection zone ends beneath a stable layer of the shell; 0 if it reaches the top.
  double ceiling = 0;
  /// The nodes of the next, from end to end of the convecting part; none if the model cannot tell.
  std::vector<double> luminosity_radius;
  /// What convection carries: not negative, and zero at an end that is the zone's own. At an end
  /// that was cut, a layer of heating or cooling takes it to zero.
  std::vector<double> luminosity;

  /// The whole model in few points, to show the shell within it. Only with a luminosity.
  struct Outline {
    std::vector<double> radius, density, temperature, luminosity, convective_luminosity;
    std::vector<double> zones;  ///< the base and the top of each convection zone, in turn
  } outline;

  bool empty() const { return radius.empty(); }
};

/// A stellar model in place of the polytrope. Its shell is given in fractions of its radius.
struct StarTable {
  enum class ZoneKind { any, envelope, core };
  static constexpr double centre = -1;

  std::string path;        ///< absolute; empty for the polytrope
  bool automatic = false;  ///< whether the keys that are not given are chosen to suit the model
  ZoneKind zone = ZoneKind::any;
  double bottom = 0;  ///< 0 for the base of the convection zone, or `centre`
  double top = 0.96;  ///< 0 while it is yet to be chosen
  StarProfile taken;
};

}  // namespace stiles
