// A whole step of advection as one sweep over the rows. The caller makes each row when it is
// needed and takes each as it is done, so its own work joins the sweep while the rows are in cache.
#pragma once

#include <functional>
#include <memory>

#include "core/halo.hpp"
#include "mpdata/options.hpp"
#include "mpdata/rows.hpp"

namespace stiles::mpdata {

/// Layers of other ranks' cells that a step needs, in radius and latitude.
inline constexpr int halo_width = 3;

struct RowIndex {
  int k;
  int j;
};

/// Rows of Fields that are wanted soon, which a sweep fetches while it waits for arithmetic.
template <class Real, int width>
using Wanted = std::array<const Real*, 4 * width>;

/// Where the rows of a step come from, and where they go.
template <class Real, int width>
class Stream {
 public:
  virtual ~Stream() = default;

  /// Writes the tracers of a row, and G times the Courant number on the faces after its cells. It
  /// is asked, perhaps twice, for the rows within halo_width of the block that lie in the grid.
  /// The last face before a closed end, and those after the last ghost, may be anything.
  virtual void supply(RowIndex at, Node<Real, width>* psi, Node<Real, 3>* flux) = 0;
  /// Takes each row of the block once, after those to its south and below it.
  virtual void receive(RowIndex at, const Node<Real, width>* psi) = 0;
  /// What those two will read and write for these rows.
  virtual Wanted<Real, width> foresee(RowIndex supplied, RowIndex received) const = 0;
};

/// Advects `width` tracers, which is 1 or 4, by one flow.
template <class Real, int width>
class Sweep {
 public:
  /// `g(k, j)` is a cell's mass; at a wall, that of the half cell and its mirror image together.
  Sweep(const Decomposition& parts, Topology topology, std::array<Kind, width> tracers,
        const Options& options, const std::function<double(int k, int j)>& g);
  ~Sweep();
  Sweep(const Sweep& other);
  Sweep& operator=(const Sweep& other);

  /// Takes a step, and returns the block's largest Courant number; see Advection::courant. Above
  /// 1, what the stream received is of no use. A third pass makes it collective.
  double run(Stream<Real, width>& stream);

 private:
  class Wavefront;
  std::unique_ptr<Wavefront> wavefront_;
};

}  // namespace stiles::mpdata
