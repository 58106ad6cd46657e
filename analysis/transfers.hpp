// R_L(L1, L2) and A_L(L1, L2) on one sphere: what degree L gains as the degrees of band L1 advect
// those of band L2.
#pragma once

#include "analysis/nonlinear.hpp"
#include "core/grid.hpp"

namespace stiles {

class Transfers {
 public:
  /// The bands are `width` degrees wide, from degree 0.
  Transfers(int max_degree, int width);

  int width() const { return width_; }
  int bands() const { return truncation_.max_degree / width_ + 1; }
  std::size_t at(int set, int degree, int advecting, int advected) const {
    return ((std::size_t{1} * set * (truncation_.max_degree + 1) + degree) * bands() + advecting) *
               bands() +
           advected;
  }
  /// Adds `weight` times the transfers of a flow on a single sphere.
  void add(const FlowOnSpheres& sphere, double density, double weight);

  std::vector<double> momentum, entropy;

 private:
  /// One level for each band, with the degrees of that band alone.
  HarmonicFlow split(const HarmonicFlow& flow, Range some_bands) const;

  Truncation truncation_;
  int width_;
  NonlinearTerms nonlinear_;
};

}  // namespace stiles
