// The spectra and budget terms of one snapshot.
#pragma once

#include "analysis/latitude_products.hpp"
#include "analysis/magnetic_budget.hpp"
#include "analysis/nonlinear.hpp"
#include "analysis/terms.hpp"
#include "physics/background.hpp"
#include "spectral/radial.hpp"

namespace stiles {

class Budget {
 public:
  Budget(std::vector<double> radius, int max_degree, const Background& background);

  SpectralShape shape() const {
    return {static_cast<int>(radius_.size()), truncation_.max_degree + 1};
  }
  /// Without tendencies in `state` dE/dt is unknown, and the residual is the right-hand side.
  Terms evaluate(const HarmonicState& state);

  /// The flow and its radial derivative on some of the spheres; it holds until the next call.
  const FlowOnSpheres& on_spheres(const HarmonicFlow& flow, Range radii);
  double density(int k) const { return background_.density(radius_[k]); }

 private:
  /// Calls `work(degree, order, mode, place in a map)`.
  template <class Work>
  void for_each_place(int k, Work work) const;
  void add_local_terms(const HarmonicFlow& flow, int k, Terms& terms) const;
  void add_coriolis(const HarmonicFlow& flow, int k, Terms& terms) const;
  /// These two also fill a level of `force_` and of `friction_`.
  void add_pressure(const HarmonicState& state, int level, int k, Terms& terms);
  void add_unit_dissipation(int level, int k, Terms& terms);
  void add_advection(const HarmonicFlow& advection, int level, int k, Terms& terms) const;
  void add_by_latitude(const HarmonicFlow& advection, Range radii, Terms& terms);
  void add_recorded(const HarmonicState& state, int k, Terms& terms) const;

  std::vector<double> radius_;
  Truncation truncation_;
  std::size_t modes_;
  Background background_;
  RadialDerivative first_, second_;
  NonlinearTerms nonlinear_;
  MagneticBudget magnetic_;
  FlowOnSpheres near_;
  LatitudeProducts by_latitude_;
  HarmonicFlow curvature_;
  HarmonicFlow force_, friction_;  // the right-hand sides, and the diffusion at 1 cm²/s
};

}  // namespace stiles
