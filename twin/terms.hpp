// What each Term of the equations does in this solver. The rest of it knows only the kinds below.
#pragma once

#include <functional>
#include <tuple>
#include <vector>

#include "twin/exchange.hpp"
#include "twin/setup.hpp"
#include "twin/spheres.hpp"

namespace stiles::twin {

/// The linear terms of one scalar, with a value for each radius.
struct LinearTerms {
  std::vector<double> buoyancy;
  /// The ambient gradient is their sum. The stable part is taken implicitly.
  std::vector<double> explicit_gradient, stable_gradient;
  double relaxation_rate = 0;
  double mean_relaxation_rate = 0;  ///< in its place for degree 0

  bool has_stable_part() const {
    return std::ranges::any_of(stable_gradient, [](double value) { return value != 0; });
  }
};

/// Adds to the products of a circle, in either precision.
class CircleTerm {
 public:
  template <class Add>
  explicit CircleTerm(const Add& add) : each_(add, add) {}

  template <class Real>
  void operator()(const Spheres<Real>& spheres, GridCircle<Real>& circle) const {
    std::get<In<Real>>(each_)(spheres, circle);
  }

 private:
  template <class Real>
  using In = std::function<void(const Spheres<Real>&, GridCircle<Real>&)>;

  std::tuple<In<float>, In<double>> each_;
};

struct Terms {
  Terms(const SpectralSetup& setup, const Mesh& mesh);

  /// That of the fastest wave or instability that the explicit terms carry in a fluid at rest.
  double fastest_frequency() const;

  /// Of the frame. Twice that is added to the vorticity.
  double rotation_rate = 0;
  std::vector<LinearTerms> scalars;  ///< in the order of Equations::scalars
  /// They act after advection. Threads call them at once.
  std::vector<CircleTerm> on_circles;
  /// Whether one of those reads the components from e_rr on.
  bool needs_strain = false;
  /// Each adds to the modes of the terms on a batch, and may read those of the flow.
  std::vector<std::function<void(const Batch&, Exchange& flow, Exchange& terms)>> on_modes;
};

}  // namespace stiles::twin
