// The integrals that a run logs as it goes.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/communicator.hpp"
#include "core/grid.hpp"
#include "physics/equations.hpp"

namespace stiles {

struct MagneticDiagnostics {
  double energy = 0;                ///< ∫ B²/8π dV
  double mean_toroidal_energy = 0;  ///< m = 0
  double mean_poloidal_energy = 0;
  double axial_dipole = 0;  ///< B_r at the top's north pole, of degree 1 and order 0 alone
  double divergence = 0;    ///< max |∇·B| Δr over the rms of B
};

/// Of a scalar beside the entropy, without its ambient part.
struct TracerDiagnostics {
  double mean = 0;  ///< by mass
  double rms = 0;   ///< about zero, by mass
  double flux = 0;  ///< ∮ ρ̄ u_r c dA at mid-depth
};

/// Of a flow that a luminosity drives.
struct ThermalDiagnostics {
  double diffusive_luminosity = 0;  ///< by the explicit κ, at mid-depth
  double kinetic_luminosity = 0;    ///< ∮ ρ̄ u_r |u|²/2 dA at mid-depth
  double entropy_drop = 0;  ///< of the whole entropy's mean, from the convection's base to its top
  double thermal_energy = 0;        ///< ∫ ρ̄ T̄ S dV
  double thermal_energy_below = 0;  ///< the same beneath mid-depth
};

/// All in cgs units, and the same on every rank.
struct Diagnostics {
  double kinetic_energy = 0;
  double convective_kinetic_energy = 0;  ///< m ≠ 0
  double zonal_kinetic_energy = 0;
  double meridional_kinetic_energy = 0;
  double convective_luminosity = 0;  ///< ∮ ρ̄ T̄ u_r S dA at mid-depth
  double rms_vorticity = 0;          ///< at mid-depth
  double rossby = 0;                 ///< rms_vorticity/2Ω; 0 without rotation
  /// Longitude-mean Ω/Ω★ at the top of the convection, at the equator less that at ±75°; 0 without
  /// rotation.
  double rotation_contrast = 0;
  std::array<double, 3> angular_momentum{};  ///< x, y, z, relative to the rotating frame
  std::optional<MagneticDiagnostics> magnetic = {};
  std::vector<TracerDiagnostics> tracers = {};
  std::optional<ThermalDiagnostics> thermal = {};
};

/// The values along one circle of longitude.
struct Circle {
  std::span<const double> u_r, u_theta, u_phi, entropy;
};

struct MagneticCircle {
  std::span<const double> b_r, b_theta, b_phi;  ///< gauss
};

/// Gathers Diagnostics from the circles of any mesh, in double precision. Threads may add different
/// circles at once, and the totals do not depend on their order. The mesh and the equations must
/// outlive it.
class DiagnosticSums {
 public:
  DiagnosticSums(const Mesh& mesh, const Block& block, const Equations& equations);

  void add(int k, int j, const Circle& circle);
  /// Whether the mid-depth values are interpolated from this radius.
  bool is_near_mid_depth(int k) const { return mid_depth_[k] != 0; }
  /// The longitude mean of |curl u|², for the circles near mid-depth.
  void add_squared_vorticity(int k, int j, double mean);
  /// Tracer n is the scalar n + 1.
  void add_tracer(int n, int k, int j, std::span<const double> u_r, std::span<const double> values);
  void add_field(int k, int j, const MagneticCircle& circle);
  /// Without the magnetic part.
  Diagnostics total(const Communicator& ranks) const;
  /// But for the divergence, which the solver alone knows.
  MagneticDiagnostics magnetic_total(const Communicator& ranks) const;

 private:
  enum Sum {
    convective,
    zonal,
    meridional,
    luminosity,
    kinetic_flux,
    entropy,
    enstrophy,
    contrast,
    l_x,
    l_y,
    l_z,
    magnetic,
    mean_toroidal,
    mean_poloidal,
    dipole,
    count
  };
  using Sums = std::array<double, count>;

  Sums summed(const Communicator& ranks) const;
  double area(int k, int j) const;
  std::vector<TracerDiagnostics> tracer_totals(const Communicator& ranks) const;
  ThermalDiagnostics thermal_total(const Sums& sums, const Communicator& ranks) const;

  const Mesh& mesh_;
  Block block_;
  const Equations& equations_;
  int top_;  // the last node of the convecting part
  std::vector<double> density_, temperature_;
  std::vector<double> mid_depth_;  // weights that interpolate to mid-depth
  std::vector<double> contrast_;   // weights that give the equator less ±75°
  std::vector<double> cos_longitude_, sin_longitude_;
  std::vector<Sums> rows_;
  std::vector<std::vector<TracerDiagnostics>> tracer_rows_;  // integrals, as [tracer][row]
};

}  // namespace stiles
