// What travels between the radial work and the transforms.
#pragma once

#include <numbers>
#include <vector>

#include "physics/equations.hpp"
#include "twin/profiles.hpp"

namespace stiles::twin {

/// The coefficient of degree 0 in a field whose mean over the sphere is 1: √(4π).
inline constexpr double mode_of_unit_mean = 2 / std::numbers::inv_sqrtpi;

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

/// Which fields a run has. Those of the scalars after the entropy follow the ones above.
struct Layout {
  bool magnetic;
  int scalars;  ///< with the entropy

  int flow_fields() const { return flow::count(magnetic) + 2 * (scalars - 1); }
  int term_fields() const { return term::count(magnetic) + scalars - 1; }
  /// The field of the flow that holds scalar n. Its slope is the next.
  int scalar(int n) const { return n == 0 ? flow::entropy : flow::count(magnetic) + 2 * (n - 1); }
  int scalar_term(int n) const { return n == 0 ? term::entropy : term::count(magnetic) + n - 1; }
  /// The scalars, and two for each vector.
  int unknowns() const { return scalars + (magnetic ? 4 : 2); }

  static Layout of(const Equations& equations) {
    return {equations.magnetism.enabled, 1 + static_cast<int>(equations.tracers.size())};
  }
};

/// Scratch space that the degrees share, so that it stays in cache.
struct Workspace {
  explicit Workspace(Layout layout) : flow(layout.flow_fields()), terms(layout.term_fields()) {}

  std::vector<Profiles> flow, terms;
  Profiles spare, second_spare;
};

}  // namespace stiles::twin
