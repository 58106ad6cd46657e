#include "mpdata/sweep.hpp"

#include <stdexcept>

#include "core/timers.hpp"
#include "mpdata/closed_ends.hpp"
#include "mpdata/polar_rows.hpp"
#include "mpdata/stages.hpp"
#include "mpdata/third_pass.hpp"

namespace stiles::mpdata {
namespace {

/// The rows of a band, such that its rings stay in cache: they hold about 12 planes.
template <class Real>
int rows_per_band(Block block, int tracers) {
  constexpr std::size_t cache_bytes = std::size_t{4} << 20U;
  const std::size_t row_bytes = sizeof(Real) * 12 * tracers * block.longitudes;
  const int most = std::max(16, static_cast<int>(cache_bytes / row_bytes));
  const int bands = (block.latitude.size() + most - 1) / most;
  return (block.latitude.size() + bands - 1) / bands;
}

/// A bit for each tracer that takes the gauge variant.
template <std::size_t width>
unsigned gauged_tracers(const std::array<Kind, width>& tracers, const Options& options) {
  unsigned bits = 0;
  for (unsigned c = 0; c < width; ++c) {
    const Variant variant = tracers[c] == Kind::scalar
                                ? options.scalar_variant.value_or(options.variant)
                                : options.variant;
    if (variant == Variant::gauge) bits |= 1U << c;
  }
  return bits;
}

}  // namespace

/// Moves all stages through a band of latitudes together, plane by plane. Each runs as soon as the
/// rows that it reads are ready, and as far beyond the band as the later ones need. Rows are
/// numbered in that order, and a ring keeps them for as long as a stage still reads them.
template <class Real, int width>
class Sweep<Real, width>::Wavefront {
  using Steps = Stages<Real, width>;
  using Tracers = Node<Real, width>;

 public:
  /// Which corrective pass a sweep makes.
  enum class Pass { second, second_of_three, third };

  Wavefront(const Decomposition& parts, const Block& block, Topology topology,
            std::array<Kind, width> tracers, const Options& options,
            const std::function<double(int k, int j)>& g)
      : block_(block),
        rows_(block.widened(halo_width)),
        options_(options),
        gauged_(gauged_tracers(tracers, options)),
        plain_(((1U << width) - 1) & ~gauged_),
        circle_(block_.longitudes),
        ends_(parts, topology, tracers),
        band_rows_(rows_per_band<Real>(block_, width)),
        plane_(band_rows_ + 2 * halo_width),
        polar_(circle_, parts.symmetry, 3 * plane_ + 4, options, gauged_) {
    if (options.passes < 1 || options.passes > 3) {
      throw std::invalid_argument("MPDATA takes 1 to 3 passes");
    }
    for_each_row(rows_, [&](int k, int j) {
      g_.push_back(static_cast<Real>(
          g(radial_image(k, parts.grid.radius, topology.radius, Kind::scalar).index,
            meridional_image(j, parts.grid.latitude, topology.latitude, Kind::scalar).index)));
    });
    const int places = place({rows_.radius.end, rows_.latitude.end});
    const auto keep = [&](auto& ring, int rows) { ring = {circle_, rows, places}; };
    const auto keep_faces = [&](auto& rings) {
      keep(rings[zonal], 2), keep(rings[meridional], 2), keep(rings[radial], plane_ + 2);
    };
    keep(psi_, 2 * plane_ + 3), keep(upwind_, 2 * plane_ + 3), keep(limits_, 2 * plane_ + 3);
    keep(velocity_, 2 * plane_ + 3), keep(unfinished_, plane_);
    keep_faces(flux_);
    lone_ = {circle_, 3, 3};
    if (!takes_third_pass()) return;
    keep_faces(pseudo_);
    for (auto& ring : third_velocity_) keep(ring, 2 * plane_ + 3);
  }

  bool takes_third_pass() const { return options_.passes == 3 && plain_ != 0; }

  /// Returns the largest Courant number.
  double sweep(Stream<Real, width>& stream, Pass pass, ThirdPass<Real, width>* third) {
    stream_ = &stream;
    wanted_ = stream.wanted();
    pass_ = pass;
    third_ = third;
    courant_ = splat<Real>(0);
    for (int j = block_.latitude.begin; j < block_.latitude.end; j += band_rows_) {
      sweep_band({block_.radius, block_.latitude.within({j, j + band_rows_}), block_.longitudes});
    }
    return largest_lane(courant_);
  }

 private:
  enum LoneRow { meridian, finished, zeros };

  void sweep_band(Block band) {
    const auto reach = [&](int low, int high) {
      return ends_.clipped({{band.radius.begin - low, band.radius.end + high},
                            {band.latitude.begin - low, band.latitude.end + high},
                            band.longitudes});
    };
    band_ = band;
    const Block supplied = supplied_ = reach(3, 3);
    const Block advected = reach(2, 2);
    const Block with_flux = reach(2, 1);
    const Block with_room = reach(1, 1);
    const Block corrected{{band.radius.begin, band.radius.end + 1}, reach(1, 0).latitude, 0};
    for (int k = supplied.radius.begin - 2; k <= band.radius.end; ++k) {
      for (int j = supplied.latitude.begin - 2; j <= band.latitude.end; ++j) {
        if (supplied.contains(k + 2, j + 2)) supply({k + 2, j + 2});
        if (advected.contains(k + 1, j + 1)) upwind({k + 1, j + 1});
        if (options_.passes == 1) {
          if (band.contains(k + 1, j + 1)) deliver({k + 1, j + 1}, upwind_[place({k + 1, j + 1})]);
          continue;
        }
        if (with_flux.contains(k, j)) corrective({k, j});
        if (with_room.contains(k, j)) find_room({k, j});
        if (corrected.contains(k, j - 1)) correct({k, j - 1}, band.latitude.contains(j - 1));
        if (band.contains(k - 1, j - 1)) deliver({k - 1, j - 1}, lone_[finished]);
      }
    }
  }

  [[gnu::flatten, gnu::noinline]] void supply(RowIndex at) {
    const int n = place(at);
    stream_->supply(at, psi_[n], velocity_[n]);
    circle_.wrap(psi_[n]), circle_.wrap(velocity_[n]);
    for (int c = 0; pass_ == Pass::third && c < width; ++c) {
      third_->load_velocity(at, c, third_velocity_[c][n]);
    }
    const double turning = polar_.first_half(n, g(at), velocity_[n], psi_[n]);
    if (turning > 0 && block_.contains(at.k, at.j)) courant_ = max(courant_, splat<Real>(turning));
  }

  [[gnu::flatten, gnu::noinline]] void upwind(RowIndex at) {
    const int n = place(at);
    if (ends_.beside_one(at)) {
      ends_.reflect_in_poles(at, rows_of(psi_));
      ends_.reflect_in_walls(at, rows_of(psi_));
      ends_.close_velocity(at, rows_of(velocity_));
    }
    const Pack<Real> turnover = Steps::upwind(
        circle_.packs(), around(psi_, n), face_rows(velocity_, n), mass(at), !polar_.is_split(n),
        upwind_[n], limits_[n], soon(wanted_.supplied[0], supplied_, {at.k + 1, at.j + 1}));
    if (block_.contains(at.k, at.j)) courant_ = max(courant_, turnover / g(at));
    if (pass_ == Pass::third) {
      third_->load_result(at, upwind_[n]);
      for (auto& ring : third_velocity_) ends_.close_velocity(at, rows_of(ring));
    }
    circle_.wrap(upwind_[n]);
    ends_.reflect_in_poles(at, rows_of(upwind_));
  }

  void corrective(RowIndex at) {
    const int n = place(at);
    for (const int j : {at.j, at.j + 1}) ends_.reflect_in_walls({at.k, j}, rows_of(upwind_));
    const auto between = [&](RowIndex next) { return 2 / (g(at) + g(next)); };
    const std::array inverse_g{between(at), between({at.k, at.j + 1}), between({at.k + 1, at.j})};
    const auto find = [&](auto stage, RowRing<Real, 3>& velocity, unsigned chosen) {
      if (chosen == 0) return;
      stage(circle_.packs(), wide_around(upwind_, n), face_rows(velocity, n), inverse_g, chosen,
            faces(flux_, n), faces(third_ ? pseudo_ : flux_, n),
            soon(wanted_.supplied[1], supplied_, {at.k + 2, at.j + 2}));
    };
    const auto plain = Steps::template corrective<Variant::abs, false>;
    if (pass_ == Pass::third) {
      // A tracer of the gauge variant has a pseudo-velocity of zero here.
      for (int c = 0; c < width; ++c) find(plain, third_velocity_[c], 1U << c);
    } else {
      find(third_ ? Steps::template corrective<Variant::abs, true> : plain, velocity_, plain_);
      find(Steps::template corrective<Variant::gauge, false>, velocity_, gauged_);
    }
    circle_.wrap(flux_[zonal][n]);
    if (!ends_.beside_one(at)) return;
    ends_.close_fluxes(at, flux_[meridional][n - 1], flux_[meridional][n],
                       flux_[radial][n - plane_], flux_[radial][n]);
  }

  [[gnu::flatten, gnu::noinline]] void find_room(RowIndex at) {
    const int n = place(at);
    if (options_.limiter) {
      Steps::find_room(circle_.packs(), around(upwind_, n), faces(flux_, n),
                       flux_[meridional][n - 1], flux_[radial][n - plane_], mass(at), limits_[n],
                       soon(wanted_.received, band_, {at.k - 1, at.j - 1}));
    } else {
      for (int p = 0; p < circle_.packs(); ++p) limits_[n][p].fill(splat<Real>(1));
    }
    circle_.wrap(limits_[n]);
  }

  [[gnu::flatten, gnu::noinline]] void correct(RowIndex at, bool in_band) {
    const int n = place(at);
    const int below = n - plane_;
    // No flux comes from beyond a wall, but for the image that radial_shares accounts for.
    const bool walled = ends_.at_bottom(at.k) || ends_.at_top(at.k - 1);
    const typename Steps::Factors limiter{flux_[zonal][n],
                                          flux_[meridional][n],
                                          walled ? lone_[zeros] : flux_[radial][below],
                                          limits_[ends_.at_top(at.k - 1) ? below : n],
                                          limits_[ends_.at_north(at.j) ? n : n + 1],
                                          limits_[ends_.at_bottom(at.k) ? n : below]};
    if (ends_.at_south(at.j)) ends_.clear(lone_[meridian]);
    Steps::correct(circle_.packs(), upwind_[n], limiter, {mass(at), ends_.radial_shares(at.k)},
                   {mass({at.k - 1, at.j}), ends_.radial_shares(at.k - 1)}, lone_[meridian],
                   unfinished_[n], lone_[finished],
                   {soon(wanted_.supplied_scalar, supplied_, {at.k + 2, at.j + 3}),
                    soon(wanted_.received_scalar, band_, {at.k - 1, at.j})});
    if (pass_ != Pass::second_of_three || !in_band) return;
    third_->keep_velocity(at, block_.radius, limiter,
                          {pseudo_[zonal][n], pseudo_[meridional][n], pseudo_[radial][below]});
  }

  void deliver(RowIndex at, Tracers* psi) {
    if (pass_ == Pass::second_of_three) return third_->keep_result(at, psi);
    polar_.second_half(place(at), psi);
    stream_->receive(at, psi);
  }

  int place(RowIndex at) const {
    // An image may lie a plane below the first ghost.
    return (at.k + 1 - rows_.radius.begin) * plane_ + (at.j - rows_.latitude.begin);
  }
  Real g(RowIndex at) const { return g_[rows_.row_index(at.k, at.j)]; }
  RowMass<Real> mass(RowIndex at) { return {g(at), polar_.swelling(place(at))}; }

  /// The row that the stream will reach after `now`, on its way through `region`.
  static const Real* soon(typename Wanted<Real>::Rows rows, const Block& region, RowIndex now) {
    int k = now.k;
    int j = now.j + 1;
    for (; j >= region.latitude.end; j -= region.latitude.size()) ++k;
    k = std::clamp(k, region.radius.begin, region.radius.end - 1);
    return rows.field->row(k + rows.planes, j, rows.component).data;
  }
  template <int count>
  auto rows_of(RowRing<Real, count>& ring) const {
    return [this, &ring](int k, int j) { return ring[place({k, j})]; };
  }
  Around<Tracers> around(RowRing<Real, width>& ring, int n) const {
    return {ring[n], ring[n - 1], ring[n + 1], ring[n - plane_], ring[n + plane_]};
  }
  WideAround<Tracers> wide_around(RowRing<Real, width>& ring, int n) const {
    return {around(ring, n), ring[n + plane_ - 1], ring[n + plane_ + 1], ring[n - plane_ + 1]};
  }
  FaceRows<Real> face_rows(RowRing<Real, 3>& ring, int n) const {
    return {ring[n], ring[n + 1], ring[n + plane_], ring[n + plane_ + 1]};
  }
  static typename Steps::Faces faces(std::array<RowRing<Real, width>, 3>& rings, int n) {
    return {rings[zonal][n], rings[meridional][n], rings[radial][n]};
  }

  Block block_;
  Block rows_;  // with the ghosts
  Options options_;
  unsigned gauged_;
  unsigned plain_;  // the tracers of the abs variant
  Circle<Real> circle_;
  ClosedEnds<Real, width> ends_;
  int band_rows_;
  int plane_;  // the distance between the places of a row and of the one above
  std::vector<Real> g_;
  PolarRows<Real, width> polar_;
  RowRing<Real, width> psi_, upwind_, unfinished_, lone_;
  RowRing<Real, 3> velocity_;
  RowRing<Real, 2 * width> limits_;
  std::array<RowRing<Real, width>, 3> flux_, pseudo_;
  std::array<RowRing<Real, 3>, width> third_velocity_;

  Stream<Real, width>* stream_ = nullptr;
  ThirdPass<Real, width>* third_ = nullptr;
  Pass pass_ = Pass::second;
  Wanted<Real> wanted_;
  Block band_;
  Block supplied_;
  Pack<Real> courant_;
};

template <class Real, int width>
struct Sweep<Real, width>::Team {
  Tiles tiles;
  std::function<Wavefront(const Block&)> make;
  std::vector<Wavefront> wavefronts = {};
  std::optional<ThirdPass<Real, width>> third = {};
};

template <class Real, int width>
Sweep<Real, width>::Sweep(const Decomposition& parts, Topology topology,
                          std::array<Kind, width> tracers, const Options& options,
                          const std::function<double(int k, int j)>& g, int threads)
    : team_(std::make_unique<Team>(Team{Tiles(parts.block, threads), [=](const Block& tile) {
                                          return Wavefront(parts, tile, topology, tracers, options,
                                                           g);
                                        }})) {
  for (int part = 0; part < tiles().count(); ++part) {
    team_->wavefronts.push_back(team_->make(tiles()[part]));
  }
  if (team_->wavefronts.front().takes_third_pass()) team_->third.emplace(parts, topology, tracers);
}

template <class Real, int width>
Sweep<Real, width>::~Sweep() = default;

template <class Real, int width>
Sweep<Real, width>::Sweep(const Sweep& other) : team_(std::make_unique<Team>(*other.team_)) {}

template <class Real, int width>
Sweep<Real, width>& Sweep<Real, width>::operator=(const Sweep& other) {
  *team_ = *other.team_;
  return *this;
}

template <class Real, int width>
const Tiles& Sweep<Real, width>::tiles() const {
  return team_->tiles;
}

template <class Real, int width>
void Sweep<Real, width>::balance() {
  if (!team_->tiles.balance()) return;
  const TimedPhase timed(Phase::advection);
  in_parallel(tiles().count(),
              [&](int part) { team_->wavefronts[part] = team_->make(tiles()[part]); });
}

template <class Real, int width>
double Sweep<Real, width>::run(const std::vector<Stream<Real, width>*>& streams) {
  using Pass = typename Wavefront::Pass;
  const TimedPhase timed(Phase::advection);
  [[maybe_unused]] const FlushDenormals flushed;
  ThirdPass<Real, width>* third = team_->third ? &*team_->third : nullptr;
  const auto sweep = [&](Pass pass) {
    return tiles().largest(
        [&](int part) { return team_->wavefronts[part].sweep(*streams.at(part), pass, third); });
  };
  if (third == nullptr) return sweep(Pass::second);
  sweep(Pass::second_of_three);
  third->exchange();
  return sweep(Pass::third);
}

template class Sweep<float, 1>;
template class Sweep<float, 4>;
template class Sweep<double, 1>;
template class Sweep<double, 4>;

}  // namespace stiles::mpdata
