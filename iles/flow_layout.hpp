// Where the MPDATA solver keeps each variable that it advects.
#pragma once

#include <algorithm>
#include <array>
#include <stdexcept>

#include "elliptic/shell.hpp"
#include "physics/variable.hpp"

namespace stiles::iles {

/// The fourth component of a flow, after the velocity.
inline constexpr int entropy_component = 3;

/// In the order of the components. The solver's second one points north, and u_theta south.
inline constexpr std::array advected_variables{Variable::u_phi, Variable::u_theta, Variable::u_r,
                                               Variable::entropy};
inline constexpr int flow_components = advected_variables.size();

inline int component_of(Variable variable) {
  const auto found = std::ranges::find(advected_variables, variable);
  if (found == advected_variables.end()) throw std::logic_error("the variable is not advected");
  return static_cast<int>(found - advected_variables.begin());
}

/// How the ghosts of each component follow from its variable's parities.
inline constexpr auto flow_kinds = [] {
  std::array<Kind, flow_components> kinds{};
  std::ranges::transform(advected_variables, kinds.begin(), [](Variable variable) {
    if (variable.sign_across_pole < 0) return Kind::horizontal;
    return variable.at_walls == Parity::odd ? Kind::radial : Kind::scalar;
  });
  return kinds;
}();

}  // namespace stiles::iles
