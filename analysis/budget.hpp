// The spectra and budget terms of one snapshot.
#pragma once

#include "analysis/equation_terms.hpp"
#include "analysis/latitude_products.hpp"
#include "analysis/magnetic_budget.hpp"
#include "analysis/nonlinear.hpp"
#include "analysis/terms.hpp"
#include "spectral/radial.hpp"

namespace stiles {

inline constexpr const char* pressure_work = "pressure_work";  ///< among Terms::gains

class Budget {
 public:
  Budget(std::vector<double> radius, int max_degree, const Equations& equations);

  SpectralShape shape() const {
    return {static_cast<int>(radius_.size()), truncation_.max_degree + 1};
  }
  /// All that evaluate() gives, as zeros.
  Terms blank() const;
  /// The state has the scalars and the field of the equations. Without tendencies in it dE/dt is
  /// unknown, and the residual is the right-hand side.
  Terms evaluate(const HarmonicState& state);

  /// The flow and its radial derivative on some of the spheres; it holds until the next call.
  const FlowOnSpheres& on_spheres(const HarmonicFlow& flow, Range radii);
  double density(int k) const { return background_.density(radius_[k]); }

 private:
  /// Where a mode of a sphere lies in a map, and in a map by bands.
  struct Place {
    std::size_t set, band;
    double multiplicity;
  };

  /// Calls `work(degree, mode, place)`.
  template <class Work>
  void for_each_place(int k, Work work) const;
  void take_sphere(const HarmonicState& state, int k);
  void add_spectra(const HarmonicState& state, int k, Terms& terms) const;
  /// Multiplies each band's unit term of a closure by its speed over the star's radius.
  void apply_speeds(Terms& terms) const;
  /// Adds what `rate_` gives to that budget's energy to `gain`, and to the budget's residual.
  void add_work(WhichBudget which, int k, SpectralMap& gain, Terms& terms) const;
  /// These three also add to a level of `force_`.
  void add_gains(int level, int k, Terms& terms);
  void add_pressure(const HarmonicState& state, int level, int k, Terms& terms);
  void add_advection(const HarmonicFlow& advection, int level, int k, Terms& terms);
  void add_rate_to_force(WhichBudget which, int level);
  /// These two also fill a level of `friction_`.
  void add_unit_friction(int level, int k, Terms& terms);
  void add_unit_diffusion(std::size_t scalar, int level, int k, Terms& terms);
  void add_by_latitude(const HarmonicState& state, Range radii, Terms& terms);
  void add_recorded(const HarmonicState& state, int k, Terms& terms) const;

  std::vector<double> radius_;
  Truncation truncation_;
  std::size_t modes_;
  std::vector<int> bands_;  // of each mode
  Background background_;
  std::vector<Scalar> scalars_;
  bool has_field_;
  std::vector<Gain> gains_;
  RadialDerivative first_, second_;
  NonlinearTerms nonlinear_;
  MagneticBudget magnetic_;
  FlowOnSpheres near_;
  SphereState sphere_;
  HarmonicFlow rate_;  // of one term on that sphere
  LatitudeProducts by_latitude_;
  HarmonicFlow curvature_;
  HarmonicFlow force_, friction_;  // the right-hand sides, and the diffusion at 1 cm²/s
};

}  // namespace stiles
