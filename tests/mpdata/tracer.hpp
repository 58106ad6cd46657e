// One scalar in a steady flow, for the tests of advection.
#pragma once

#include "mpdata/advection.hpp"
#include "tests/norm.hpp"
#include "tests/random.hpp"

namespace stiles::testing {

inline constexpr Topology periodic_box{Ends::periodic, Ends::periodic};

template <class Real = double>
struct Tracer {
  Tracer(
      GridSize grid, Topology topology, mpdata::Options options,
      const std::function<double(int, int)>& g = [](int, int) { return 1.0; },
      const Communicator& ranks = Communicator())
      : parts(grid, ranks), advection(parts, topology, {Kind::scalar}, options, g) {}

  void advance(int steps) {
    for (int n = 0; n < steps; ++n) {
      advection.advect(psi, flux, spare);
      std::swap(psi, spare);
    }
  }
  /// Of `term(value, k, j, i)` over all ranks.
  template <class Term>
  double sum(Term term) const {
    double total = 0;
    visit([&](double value, int k, int j, int i) { total += term(value, k, j, i); });
    return parts.ranks.sum(total);
  }
  double highest(double sign = 1) const {
    double most = -HUGE_VAL;
    visit([&](double value, int, int, int) { most = greater(most, sign * value); });
    return parts.ranks.max(most) + parts.ranks.sum(0 * most);  // MPI_MAX may drop a NaN.
  }
  double lowest() const { return -highest(-1); }

  template <class Visit>
  void visit(Visit look) const {
    for_each_row(parts.block, [&](int k, int j) {
      for (int i = 0; i < parts.grid.longitude; ++i) look(psi.row(k, j).data[i], k, j, i);
    });
  }

  Decomposition parts;
  mpdata::Advection<Real> advection;
  Field<Real> psi = advection.make_tracers();
  Field<Real> spare = advection.make_tracers();
  Field<Real> flux = advection.make_flux();
};

/// The curl of a random potential on the cells' edges: free of divergence, and closed at poles
/// and walls. Each face's flux is of the size `strength` times G; `zonal` adds to that in
/// longitude.
template <class Real>
void stir(Field<Real>& flux, GridSize grid, const std::function<double(int, int)>& g, int seed,
          double strength, double zonal = 0) {
  const auto edge = [&](int direction, int k, int j, int i) {
    double sign = 1;
    if (direction != 2) {  // The edge lies on a radial face, and is odd in the walls.
      if (k < 0 || k > grid.radius - 2) k = std::clamp(k, 0, grid.radius - 2), sign = -1;
    }
    if (direction != 1 && (j < 0 || j > grid.latitude - 2)) return 0.0;
    const double least_g = std::min(g(k, j), g(k, std::min(j + 1, grid.latitude - 1)));
    return sign * strength * least_g *
           scatter(3 * seed + direction, k, j, (i + grid.longitude) % grid.longitude);
  };
  flux.fill(0, [&](int k, int j, int i) {
    return edge(2, k, j, i) - edge(2, k, j - 1, i) - edge(1, k, j, i) + edge(1, k - 1, j, i) +
           zonal * scatter(seed, k, j, -1);
  });
  flux.fill(1, [&](int k, int j, int i) {
    return edge(0, k, j, i) - edge(0, k - 1, j, i) - edge(2, k, j, i) + edge(2, k, j, i - 1);
  });
  flux.fill(2, [&](int k, int j, int i) {
    return edge(1, k, j, i) - edge(1, k, j, i - 1) - edge(0, k, j, i) + edge(0, k, j - 1, i);
  });
}

}  // namespace stiles::testing
