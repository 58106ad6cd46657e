// The fields that a solver can have. Files, regridding and tendencies know a field by its entry.
#pragma once

#include <string_view>
#include <vector>

namespace stiles {

/// How a field continues beyond a wall. An odd one vanishes there.
enum class Parity { even, odd };

/// One field on the nodes, in cgs units.
struct Variable {
  std::string_view name;
  std::string_view description;
  std::string_view units;       ///< as CF writes them
  std::string_view rate_units;  ///< of its tendency; empty if none is ever recorded
  int sign_across_pole;         ///< of the value half a turn away, along a continued meridian
  Parity at_walls;

  bool operator==(const Variable& other) const { return name == other.name; }

  /// A scalar that the user names. Its texts last as long as the program.
  static Variable tracer(std::string_view name);

  static const Variable u_r, u_theta, u_phi, entropy, pressure, b_r, b_theta, b_phi;
};

// clang-format off
inline constexpr Variable
    Variable::u_r     {"u_r",      "outward velocity",      "cm s-1",      "cm s-2",           1, Parity::odd},
    Variable::u_theta {"u_theta",  "southward velocity",    "cm s-1",      "cm s-2",          -1, Parity::even},
    Variable::u_phi   {"u_phi",    "eastward velocity",     "cm s-1",      "cm s-2",          -1, Parity::even},
    Variable::entropy {"entropy",  "entropy perturbation",  "erg g-1 K-1", "erg g-1 K-1 s-1",  1, Parity::even},
    Variable::pressure{"pressure", "pressure perturbation", "erg cm-3",    "",                 1, Parity::even},
    // Beside a conductor. A radial wall has the opposite parities.
    Variable::b_r     {"b_r",      "outward magnetic field",   "gauss",    "",                 1, Parity::odd},
    Variable::b_theta {"b_theta",  "southward magnetic field", "gauss",    "",                -1, Parity::even},
    Variable::b_phi   {"b_phi",    "eastward magnetic field",  "gauss",    "",                -1, Parity::even};
// clang-format on

using Variables = std::vector<Variable>;

/// Those that every solver has.
inline Variables flow_variables() {
  return {Variable::u_r, Variable::u_theta, Variable::u_phi, Variable::entropy, Variable::pressure};
}

inline Variables magnetic_variables() {
  return {Variable::b_r, Variable::b_theta, Variable::b_phi};
}

}  // namespace stiles
