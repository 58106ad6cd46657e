// The MPDATA solver's magnetic field. It lives half a step behind the flow, and leapfrogs with it.
#pragma once

#include "iles/magnetic/induction.hpp"
#include "iles/magnetic/lorentz.hpp"
#include "iles/magnetic/resistive_decay.hpp"
#include "physics/solver.hpp"

namespace stiles::iles {

template <class Real>
class MagneticField final : public StencilForce<Real> {
 public:
  /// `unit_density` is that of the shell, in g/cm³. `resistivity` may be null.
  MagneticField(const Shell& shell, const Decomposition& parts, double unit_density,
                const Magnetism& magnetism, MagneticNumerics numerics,
                const DissipationLaw* resistivity);

  /// Carries the field from the middle of the last step to that of this one, and adds its force.
  double add_rates(const Field<Real>& flow, double dt, double last_dt, Rates<Real> rates) override;
  int components() const override { return 3; }
  void accept() override { std::swap(now_, next_); }

  // These do for the field what the methods of a Solver do.
  void start(const FlowSource& source, const Mesh& mesh);
  void read(Variable variable, std::span<double> values);
  MagneticDiagnostics diagnose(DiagnosticSums& sums);
  void add_state(State& state);

 private:
  void refresh_ghosts();

  const Decomposition& parts_;
  Tiles tiles_;
  Magnetism magnetism_;
  double gauss_;  // for a stored value of 1, which is an Alfvén speed of 1 cm/s at unit density
  FaceGrid faces_;
  HaloExchange<Real> halo_;
  Induction<Real> induction_;
  LorentzForce<Real> lorentz_;
  std::optional<ResistiveDecay<Real>> decay_;
  Field<Real> now_;
  Field<Real> next_;
  bool ghosts_are_stale_ = true;
};

}  // namespace stiles::iles
