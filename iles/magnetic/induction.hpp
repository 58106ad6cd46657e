// ∂B/∂t = ∇×(u×B) by upwind constrained transport: a face's flux changes by the circulation of the
// electromotive force around it, so ∇·B keeps its value.
#pragma once

#include "iles/magnetic/axis.hpp"
#include "iles/magnetic/options.hpp"
#include "iles/magnetic/polar_filter.hpp"

namespace stiles {

template <class Real>
class Induction {
 public:
  Induction(const FaceGrid& faces, const Decomposition& parts, MagneticNumerics numerics);

  /// Makes `after`, with its ghosts, from `before` by the midpoint rule in a frozen flow. Both
  /// `before` and the flow have theirs. Collective.
  void advance(const Field<Real>& flow, const Field<Real>& before, double interval,
               Field<Real>& after);

 private:
  enum class Slopes { none, van_leer, minmod };

  /// `after` is `before` plus `interval` times the induction of `carried`.
  template <Slopes slopes>
  void stage(const Field<Real>& flow, const Field<Real>& carried, const Field<Real>& before,
             double interval, Field<Real>& after);
  template <Slopes slopes, int c>
  void make_edge(const Field<Real>& flow, const Field<Real>& field, int k, int j);
  template <int c>
  void circulate(const Field<Real>& before, double interval, int k, int j, Field<Real>& after);

  const FaceGrid& faces_;
  Block block_;
  MagneticNumerics numerics_;
  FaceHalo<Real> halo_;
  PolarFilter<Real> filter_;
  Axis<Real> axis_;
  Field<Real> predicted_;
  Field<Real> edges_;  // a ring of the electromotive force times the edge's length
};

}  // namespace stiles
