// What travels between the radial work and the transforms.
#pragma once

#include <array>

#include "twin/profiles.hpp"

namespace stiles::twin {

namespace flow {

/// The fields of the Exchange that describes the state. The magnetic field is in gauss, and the
/// current is its curl.
enum Field {
  radial,
  spheroidal,
  toroidal,
  entropy,
  entropy_slope,
  vorticity_spheroidal,
  vorticity_toroidal,
  b_radial,
  b_spheroidal,
  b_toroidal,
  current_spheroidal,
  current_toroidal
};
constexpr int count(bool magnetic) {
  return (magnetic ? current_toroidal : vorticity_toroidal) + 1;
}

}  // namespace flow

namespace term {

/// The explicit terms: u × (ω + 2Ω) and the Lorentz acceleration, heating less u·∇S, and u × B. A
/// start brings the velocity, the entropy and the magnetic field in the same places.
enum Field { radial, spheroidal, toroidal, entropy, emf_radial, emf_spheroidal, emf_toroidal };
constexpr int count(bool magnetic) { return (magnetic ? emf_toroidal : entropy) + 1; }

}  // namespace term

/// Scratch space that the degrees share, so that it stays in cache.
struct Workspace {
  std::array<Profiles, flow::count(true)> flow;
  std::array<Profiles, term::count(true)> terms;
  Profiles spare, second_spare;
};

}  // namespace stiles::twin
