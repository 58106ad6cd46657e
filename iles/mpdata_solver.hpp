// The anelastic solver with MPDATA advection, which needs no explicit dissipation.
#pragma once

#include <algorithm>
#include <memory>

#include "core/communicator.hpp"
#include "iles/magnetic/options.hpp"
#include "mpdata/options.hpp"
#include "physics/equations.hpp"
#include "physics/solver.hpp"
#include "physics/stretch.hpp"

namespace stiles::iles {

enum class Precision { double_precision, single_precision };

struct MpdataNumerics {
  Precision precision = Precision::double_precision;
  mpdata::Options advection{.polar_substeps = true};
  double pressure_tolerance = 1e-5;  ///< on max |dt div(ρu)/ρ|
  int max_pressure_iterations = 100;
  bool conserve_angular_momentum = false;
  /// Offers the last step's total and advective tendencies as the extra fields tendency_NAME and
  /// advection_NAME. With them the mid-step flow is ψ − ½Δt × tendency.
  bool record_tendencies = false;
  MagneticNumerics magnetic = {};
  double growth_per_step = 0.25;  ///< the largest Δt √(−N²) of an adaptive step
  bool impose_walls = false;      ///< see mix_at_wall
};

struct MpdataSetup {
  /// No coefficient may depend on the degree, and there is no viscous or Ohmic heat.
  Equations equations{.diffusion = Diffusion::none()};
  GridSize grid;  ///< at least 4 radii and 4 latitudes; an even count of 8 or more longitudes
  Stepping stepping;
  MpdataNumerics numerics;
  RadialStretch stretch = {};
  int symmetry = 1;  ///< a sector too must have an even count of 8 or more longitudes

  Mesh mesh() const;
  GridSize sector() const { return {grid.radius, grid.latitude, grid.longitude / symmetry}; }
  bool has_flow_diffusion() const {
    return !(equations.diffusion.viscosity.is_zero() && equations.diffusion.diffusivity.is_zero());
  }
  bool has_tracer_diffusion() const {
    return std::ranges::any_of(equations.tracers,
                               [](const Tracer& tracer) { return !tracer.diffusivity.is_zero(); });
  }
};

/// Needs a running PetscSession. Throws InputError if the ranks do not fit the grid.
std::unique_ptr<Solver> make_mpdata_solver(const MpdataSetup& setup, const Communicator& ranks);

/// What the physics allows an adaptive step, however weak the flow.
double mpdata_step_limit(const MpdataSetup& setup);

/// An estimate of the bytes that the solver's arrays take, summed over `ranks` ranks of
/// `threads` threads.
double mpdata_solver_bytes(const MpdataSetup& setup, int ranks, int threads);
/// The bytes that a step must move if no array stays in cache from one pass to the next.
double mpdata_step_traffic(const MpdataSetup& setup, double pressure_iterations);

}  // namespace stiles::iles
