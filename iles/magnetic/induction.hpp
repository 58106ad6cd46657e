// ∂B/∂t = ∇×(u×B) by upwind constrained transport: a face's flux changes by the circulation of the
// electromotive force around it, so ∇·B keeps its value.
#pragma once

#include "core/tiles.hpp"
#include "iles/magnetic/axis.hpp"
#include "iles/magnetic/edge_planes.hpp"
#include "iles/magnetic/options.hpp"

namespace stiles::iles {

template <class Real>
class Induction {
 public:
  Induction(const FaceGrid& faces, const Decomposition& parts, MagneticNumerics numerics);

  /// Makes `after`, with its ghosts, from `before` by the midpoint rule in a frozen flow. Both
  /// `before` and the flow have theirs. Returns the flow's CrossingRate in the block. Collective.
  double advance(const Field<Real>& flow, const Field<Real>& before, double interval,
                 Field<Real>& after);

 private:
  enum class Slopes { none, van_leer, minmod };
  /// The prediction for half the interval lives only in a ring, a few planes ahead of the result.
  struct Rings {
    EdgePlanes<Real> first_edges, second_edges;
    Field<Real> predicted;
  };
  struct Task {
    const Field<Real>&flow, &before;
    double interval;
    Field<Real>& after;
  };

  void predict(const Task& task, const Block& rows, int k, Rings& rings) const;
  void correct(const Task& task, const Block& band, int k, Rings& rings,
               CrossingRate<Real>& crossing) const;
  /// Plane k of the electromotive force on `carried`.
  template <Slopes slopes>
  void make_edges(const Field<Real>& flow, const Field<Real>& carried, const Block& band, int k,
                  EdgePlanes<Real>& edges) const;
  template <Slopes slopes, int c>
  void make_edge(const Field<Real>& flow, const Field<Real>& field, int k, int j,
                 Row<Real> out) const;

  const FaceGrid& faces_;
  Tiles tiles_;
  MagneticNumerics numerics_;
  HaloExchange<Real> halo_;
  Axis<Real> axis_;
  std::vector<Rings> rings_;  // for each tile
};

}  // namespace stiles::iles
