// A variable along the equator at mid-depth, where the community benchmarks take their values.
#pragma once

#include <vector>

#include "core/communicator.hpp"
#include "physics/solver.hpp"
#include "spectral/harmonics.hpp"

namespace stiles::twin {

class EquatorSeries {
 public:
  /// Collective.
  EquatorSeries(Solver& solver, Variable variable, const Communicator& ranks);

  /// Of exp(i order longitude).
  Complex amplitude(int order) const { return amplitudes_.at(order); }
  double operator()(double longitude) const;
  /// The first longitude at which the value rises through zero; NaN if there is none.
  double rising_zero() const;

 private:
  std::vector<Complex> amplitudes_;
};

}  // namespace stiles::twin
