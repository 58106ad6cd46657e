// The explicit terms, formed on the grid from a batch of spheres at a time.
#pragma once

#include <array>
#include <vector>

#include "spectral/fourier.hpp"
#include "spectral/legendre.hpp"
#include "twin/equations.hpp"
#include "twin/exchange.hpp"
#include "twin/workspace.hpp"

namespace stiles::twin {

class Products {
 public:
  Products(const SpectralSetup& setup, const std::vector<RadialNode>& nodes, const Shares& shares);

  /// Fills the spheres of `terms` from those of `flow`. Returns this rank's Courant number for a
  /// step of one second.
  double operator()(Exchange& flow, Exchange& terms);

 private:
  /// Components on the grid. e_rr is a rate of strain, and the shears are twice e_rθ and e_rφ.
  /// j is the curl of the magnetic field b.
  enum Component {
    u_r,
    u_theta,
    u_phi,
    s_r,
    s_theta,
    s_phi,
    w_r,
    w_theta,
    w_phi,
    b_r,
    b_theta,
    b_phi,
    j_r,
    j_theta,
    j_phi,
    e_rr,
    shear_theta,
    shear_phi,
    u_theta_east,
    u_phi_east,
    component_count
  };
  /// The background on the spheres of a batch.
  struct Batch {
    SphereValues per_radius, per_spacing, density_slope, heating;
    SphereValues per_inertia;    ///< 1/(4πρ̄)
    SphereValues ohmic_heating;  ///< η/(4πρ̄T̄), or zero
  };

  /// What each thread has for itself. It takes whole batches, so that the zonal modes stay in
  /// its core's cache.
  struct Scratch {
    LegendreTransform legendre;
    FourierTransform fourier;
    std::vector<ZonalModes> zonal = {};  // the terms overwrite the first ones
    std::array<AlignedVector<Amplitudes>, flow::count(true)> by_degree = {};
    std::array<AlignedVector<Amplitudes>, 3> derived = {};
    std::array<AlignedVector<SphereValues>, component_count> circle = {};
    std::array<AlignedVector<SphereValues>, term::count(true)> product = {};
    SphereValues fastest = SphereValues(0.0);
  };

  void synthesize(int batch, int order, Exchange& flow, Scratch& own);
  void synthesize_strain(const Batch& batch, int order, int count, Scratch& own);
  void synthesize_field(const Batch& batch, int order, int count, Scratch& own);
  /// Replaces the zonal modes of circle j by those of the terms.
  void form_on_circle(const Batch& batch, int j, Scratch& own);
  /// These two return the circle's Courant number for a step of one second: that of the flow, and
  /// that of the Alfvén speed.
  SphereValues multiply(const Batch& batch, int j, Scratch& own) const;
  SphereValues multiply_field(const Batch& batch, Scratch& own) const;
  void add_heating(const Batch& batch, int j, Scratch& own);
  void analyze(int batch, int order, Exchange& terms, Scratch& own);

  Truncation truncation_;
  int longitudes_;  // of one sector
  double rotation_rate_;
  bool heating_;
  bool magnetic_;
  std::vector<Component> transformed_;  // those that have zonal modes
  std::vector<Batch> batches_;
  std::vector<double> sine_, cosine_;  // of latitude
  std::vector<Scratch> scratch_;
};

}  // namespace stiles::twin
