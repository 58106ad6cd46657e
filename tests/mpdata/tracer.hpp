// One scalar in a steady flow, for the tests of advection.
#pragma once

#include "mpdata/advection.hpp"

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
    visit([&](double value, int, int, int) { most = std::max(most, sign * value); });
    return parts.ranks.max(most);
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

}  // namespace stiles::testing
