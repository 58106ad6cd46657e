// Between the modes on this rank's spheres and values on the mesh, outside the time step.
#pragma once

#include <span>
#include <vector>

#include "physics/solver.hpp"
#include "spectral/transform.hpp"
#include "twin/exchange.hpp"
#include "twin/workspace.hpp"

namespace stiles::twin {

class GridView {
 public:
  /// `shares` and `mesh` must outlive it.
  GridView(const Shares& shares, const Mesh& mesh, const Equations& equations);

  Block block() const { return block_of(shares_.spheres(shares_.ranks.rank())); }

  /// Puts a start in the places of the terms.
  void write(const FlowSource& source, Exchange& terms);
  /// The pressure needs `head`, whose one field is p/ρ̄ + u²/2, and comes as p/ρ̄.
  void read(Variable variable, Exchange& flow, Exchange* head, std::span<double> values);
  void add_diagnostics(Exchange& flow, DiagnosticSums& sums);

 private:
  /// What each thread has for itself.
  struct Scratch {
    SphericalTransform transform;
    std::array<std::vector<double>, 4> values = {};
  };

  Block block_of(Range spheres) const {
    return {spheres, {0, mesh_.size().latitude}, mesh_.longitudes};
  }
  /// Calls `work(batch, its block, its start in a dense array over block(), scratch)` in
  /// parallel.
  template <class Work>
  void for_each_batch(Work work);
  std::vector<Complex> load(Exchange& exchange, int batch, int field) const;
  void store(const std::vector<Complex>& modes, Exchange& exchange, int batch, int field) const;
  /// These take dense arrays over block(). The toroidal part follows the field `spheroidal`.
  void write_scalar(std::span<const double> values, Exchange& exchange, int field);
  void write_horizontal(std::span<const double> southward, std::span<const double> eastward,
                        Exchange& exchange, int spheroidal);
  /// Fills the first three of `own.values` with the vector whose parts start at the field `radial`.
  void synthesize_vector(Exchange& flow, int radial, int batch, const Block& part,
                         Scratch& own) const;

  const Shares& shares_;
  const Mesh& mesh_;
  Magnetism magnetism_;
  Layout layout_;
  Variables scalars_;
  std::vector<Scratch> scratch_;
};

}  // namespace stiles::twin
