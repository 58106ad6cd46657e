// Runs a benchmark in memory, and measures what the community publishes of one.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "core/communicator.hpp"
#include "io/config/config.hpp"
#include "physics/solver.hpp"

namespace stiles {

/// A benchmark's configuration, and where it runs.
struct Trial {
  Config config;
  std::string from;  ///< a run to start from, or empty
  Communicator ranks;
};

/// What is measured at the end of a run.
struct Pattern {
  Diagnostics integrals;
  double toroidal_energy;  ///< of the flow; the spectral solver alone gives it
  /// Where the outward flow on the equator at mid-depth rises through zero.
  double total_entropy, u_phi, b_theta;
  /// The pattern goes as exp(growth t) f(longitude − drift t).
  double growth, drift;
};

/// Collective. Calls `observe(solver, time)` after each step, and returns the solver at the end.
std::unique_ptr<Solver> run_trial(const Trial& trial,
                                  const std::function<void(Solver&, double)>& observe = {});

/// Collective. The drift is that of the first of `initial.orders`.
Pattern run_pattern(const Trial& trial);

}  // namespace stiles
