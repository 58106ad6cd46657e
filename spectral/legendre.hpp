// The transform between degrees and Gauss latitudes, for one order and a batch of spheres.
#pragma once

#include <memory>
#include <vector>

#include "spectral/batch.hpp"
#include "spectral/harmonics.hpp"

namespace stiles {

/// Coefficients run over the degrees from `order` to the truncation's. Vectors have their θ
/// (southward) and φ components in ZonalModes. Each thread needs its own copy, and the copies share
/// their tables.
template <class Real>
class LegendreTransform {
  using Wave = ComplexPack<Real>;
  using Zonal = ZonalModes<Real>;

 public:
  LegendreTransform(Truncation truncation, int latitudes);

  const GaussLatitudes& gauss() const { return gauss_; }

  void synthesize(int order, const Wave* coefficients, Zonal& field) const;
  void analyze(int order, const Zonal& field, Wave* coefficients);
  /// A null `toroidal` stands for zero, and gives the gradient of a scalar.
  void synthesize(int order, const Wave* spheroidal, const Wave* toroidal, Zonal& theta,
                  Zonal& phi);
  void analyze(int order, const Zonal& theta, const Zonal& phi, Wave* spheroidal, Wave* toroidal);

 private:
  /// The Legendre functions of one order, to one degree past the truncation, on the rings from the
  /// equator to where they all become negligible. A ring is a northern latitude and its mirror.
  struct Table {
    int rings = 0;
    int stride = 0;
    std::vector<Real> values;    // [degree − order][ring]
    std::vector<Real> coupling;  // [degree − order]
  };

  Table tabulate(int order) const;
  int degrees(int order) const { return truncation_.max_degree + 1 - order; }
  int north(int ring) const { return latitudes_ / 2 + ring; }
  int south(int ring) const { return latitudes_ - 1 - north(ring); }
  void sum_over_degrees(int order, const Wave* coefficients, int count,
                        const std::vector<Real>& factor, Zonal& field) const;
  void sum_over_rings(int order, const Zonal& field, const std::vector<Real>& factor,
                      Wave* coefficients, int count);

  Truncation truncation_;
  int latitudes_;
  int rings_;
  GaussLatitudes gauss_;
  std::shared_ptr<const std::vector<Table>> tables_;             // by order over the symmetry
  std::vector<Real> one_, per_sine_, weight_, weight_per_sine_;  // by ring
  AlignedVector<Wave> theta_, phi_;                              // by degree
  AlignedVector<Wave> folded_;                                   // [parity][ring]
};

}  // namespace stiles
