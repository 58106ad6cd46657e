// Carries a field from any grid of a shell to a solver's mesh.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/grid.hpp"
#include "physics/variable.hpp"
#include "spectral/radial.hpp"

namespace stiles {

/// The nodes on which a field is given.
struct SourceGrid {
  std::vector<double> radius;    ///< ascending, in the units of the mesh; at least four
  std::vector<double> latitude;  ///< radians north, ascending; at least four
  int longitudes = 0;            ///< evenly spaced
  double first_longitude = 0;
  /// Whether a solver made the field, so that it is regular at the poles and its latitudes are
  /// nearly even and short of them. A meridian is then a Fourier series through both poles, which
  /// keeps the smallest scales. Otherwise it is cubic, so that a kink does not ring.
  bool from_solver = false;
};

/// Gives the source's sphere k, as [latitude][longitude].
using SphereSource = std::function<std::vector<double>(int)>;

/// Cubic in radius, and a Fourier series in longitude. Either grid may be the finer. A node that
/// the two share is copied exactly, and radii beyond the source's get zero. No MPI here.
class Regrid {
 public:
  /// `reach` is how far beyond its ends the source's radii may be extrapolated, in its end cells.
  Regrid(const SourceGrid& from, const Mesh& to, const Block& block, double reach = 0);

  /// Fills `values`, a dense array over the block. It holds one sphere of the source at a time.
  void operator()(Variable variable, const SphereSource& read, std::span<double> values) const;

 private:
  std::vector<double> on_sphere(Variable variable, const std::vector<double>& source) const;

  int source_latitudes_;
  int source_longitudes_;
  std::vector<Stencil> along_radius_;
  std::vector<Stencil> along_meridian_;  // rows past the last lie beyond the north pole
  std::vector<Stencil> along_circle_;
};

/// Fills a dense array over a block of the source mesh.
using BlockReader = std::function<void(const Block&, std::span<double>)>;

/// The same in one call, between two solvers' meshes of one shell.
void regrid(Variable variable, const Mesh& from, const BlockReader& read, const Mesh& to,
            const Block& block, std::span<double> values);

}  // namespace stiles
