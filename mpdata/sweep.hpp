// A whole step of advection as one sweep over the rows. The caller makes each row when it is
// needed and takes each as it is done, so its own work joins the sweep while the rows are in cache.
#pragma once

#include <functional>
#include <memory>

#include "core/halo.hpp"
#include "core/tiles.hpp"
#include "mpdata/options.hpp"
#include "mpdata/rows.hpp"

namespace stiles::mpdata {

struct RowIndex {
  int k;
  int j;
};

/// The Fields that a stream takes from memory. The stages fetch their next rows while they wait for
/// arithmetic, spread out so that they do not wait for memory instead.
template <class Real>
struct Wanted {
  /// For a row of the sweep, the components from `component` on, `planes` planes higher.
  struct Rows {
    const Field<Real>* field = nullptr;
    int component = 0;
    int planes = 0;
  };
  std::array<Rows, 2> supplied;  ///< with a component for each tracer, and at least three
  Rows received;                 ///< with a component for each tracer
  Rows supplied_scalar;
  Rows received_scalar;
};

/// Where the rows of a step come from, and where they go.
template <class Real, int width>
class Stream {
 public:
  virtual ~Stream() = default;

  /// Writes the tracers of a row, and G times the Courant number on its cells' eastern, southern
  /// and lower faces. It is asked for the rows within halo_width of the block that lie in the grid,
  /// plane by plane in bands of latitude that overlap. The faces before a band's first row and
  /// first plane may be anything.
  virtual void supply(RowIndex at, Node<Real, width>* psi, Node<Real, 3>* flux) = 0;
  /// Takes each row of the block once, after those to its south and below it.
  virtual void receive(RowIndex at, const Node<Real, width>* psi) = 0;
  virtual Wanted<Real> wanted() const = 0;
};

/// Advects `width` tracers, which is 1 or 4, by one flow.
template <class Real, int width>
class Sweep {
 public:
  /// `g(k, j)` is a cell's mass; at a wall, that of the half cell and its mirror image together.
  Sweep(const Decomposition& parts, Topology topology, std::array<Kind, width> tracers,
        const Options& options, const std::function<double(int k, int j)>& g, int threads = 1);
  ~Sweep();
  Sweep(const Sweep& other);
  Sweep& operator=(const Sweep& other);

  /// Takes a step, and returns the block's largest Courant number; see Advection::courant. Above
  /// 1, what the stream received is of no use. A third pass makes it collective.
  double run(Stream<Real, width>& stream) { return run(std::vector{&stream}); }
  /// With several threads, each of `tiles()` has a stream, which takes it for the block.
  double run(const std::vector<Stream<Real, width>*>& streams);
  const Tiles& tiles() const;
  /// See Tiles::balance. It may call the constructor's `g` again.
  void balance();

 private:
  class Wavefront;
  struct Team;
  std::unique_ptr<Team> team_;
};

}  // namespace stiles::mpdata
