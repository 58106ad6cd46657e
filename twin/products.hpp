// The explicit terms, formed on the grid from a batch of spheres at a time.
#pragma once

#include <array>
#include <vector>

#include "spectral/fourier.hpp"
#include "spectral/legendre.hpp"
#include "twin/equations.hpp"
#include "twin/exchange.hpp"
#include "twin/terms.hpp"

namespace stiles::twin {

class Products {
 public:
  /// `equations` must outlive it.
  Products(const SpectralSetup& setup, const RadialEquations& equations, const Shares& shares);

  /// Fills the spheres of `terms` from those of `flow`. Returns this rank's Courant number for a
  /// step of one second.
  double operator()(Exchange& flow, Exchange& terms);

 private:
  /// What each thread has for itself. It takes whole batches, so that the zonal modes stay in
  /// its core's cache.
  struct Scratch {
    LegendreTransform legendre;
    FourierTransform fourier;
    std::vector<ZonalModes> zonal = {};  // the terms overwrite the first ones
    /// The gradient of each scalar after the entropy. Its term overwrites the first part.
    std::vector<std::array<ZonalModes, 3>> tracers = {};
    std::vector<AlignedVector<Amplitudes>> by_degree = {};
    std::array<AlignedVector<Amplitudes>, 3> derived = {};
    GridCircle circle = {};
    SphereValues fastest = SphereValues(0.0);
  };

  void synthesize(int batch, int order, Exchange& flow, Scratch& own);
  void synthesize_strain(const Batch& batch, int order, int count, Scratch& own);
  void synthesize_field(const Batch& batch, int order, int count, Scratch& own);
  /// Replaces the zonal modes of circle j by those of the terms.
  void form_on_circle(const Batch& batch, int j, Scratch& own);
  /// These two return the circle's Courant number for a step of one second: that of the flow, and
  /// that of the Alfvén speed.
  SphereValues advect(const Batch& batch, GridCircle& circle) const;
  SphereValues induce(const Batch& batch, GridCircle& circle) const;
  /// Replaces the zonal modes of the first part on circle j by those of −u·∇c.
  void advect_tracer(const Batch& batch, int j, std::array<ZonalModes, 3>& gradient, Scratch& own);
  void synthesize_eastward_slopes(int j, Scratch& own);
  void analyze(int batch, int order, Exchange& terms, Scratch& own);

  Truncation truncation_;
  int longitudes_;  // of one sector
  const Terms& terms_;
  Layout layout_;
  std::vector<Component> transformed_;  // those that have zonal modes
  std::vector<Batch> batches_;
  std::vector<double> sine_, cosine_;  // of latitude
  std::vector<Scratch> scratch_;
};

}  // namespace stiles::twin
