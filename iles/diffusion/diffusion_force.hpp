// Viscosity and the diffusion of scalars in the MPDATA solver, at any step.
//
// The force R over a step is that of the terms V on the flow ψ* that is extrapolated to mid-step.
// Taken as it is, it would be unstable wherever diffusion crosses a cell within a step, and above
// all beside the poles. So its change from the last step passes through an implicit operator:
//   (1 − θΔt A)(1 − θΔt B)(R − R_last) = V ψ* − R_last.
// A is the radial part of V, and B bounds its horizontal part. They act only on a change of order
// Δt, so the step keeps its second order, and a steady flow feels exactly V.
#pragma once

#include "fourier/circle_transform.hpp"
#include "iles/diffusion/line_solver.hpp"
#include "iles/stencil_forces.hpp"
#include "physics/solver.hpp"

namespace stiles::iles {

template <class Real>
class DiffusionForce final : public StencilForce<Real> {
 public:
  /// It reads the values of the step before in `before`.
  DiffusionForce(const Shell& shell, DiffusionTerms terms, const Decomposition& parts,
                 const Field<Real>& before);

  double add_rates(const Field<Real>& flow, double dt, double last_dt, Rates<Real> rates) override;
  int components() const override { return terms_.components(); }
  void accept() override { std::swap(last_, next_); }
  /// Forgets the last step.
  void start();
  /// With a name for each component.
  void add_state(State& state, const std::vector<std::string>& names);

 private:
  struct Scratch {
    Field<Real> mid_step;  // a ring
    CircleTransform<Real> transform;
  };

  void factorize(double dt);
  /// Puts the zonal spectra of V ψ* − R_last into a tile of `next_`.
  void find_change(int part, const Field<Real>& flow, double lead);
  /// Turns the spectra of the change into R.
  void apply_change(int part, Rates<Real> rates);
  /// Calls `work(rows)` for each batch of the circles of a tile's plane k in `next_`.
  template <class Work>
  void for_each_batch(const Block& tile, int k, Work work);

  const Shell& shell_;
  const Field<Real>& before_;
  Tiles tiles_;
  DiffusionTerms terms_;
  LineSolver<Real> radial_, meridional_;
  double factorized_step_ = 0;
  std::vector<Scratch> scratch_;  // for each tile
  Field<Real> last_, next_;
};

}  // namespace stiles::iles
