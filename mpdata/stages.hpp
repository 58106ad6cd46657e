// The stages of a sweep. Each works on one row of `width` tracers, so that whatever depends on the
// velocity alone is computed once and stays in registers.
#pragma once

#include "mpdata/formulas.hpp"
#include "mpdata/sweep.hpp"

namespace stiles::mpdata {

/// The rows of a ring around one of them.
template <class AnyNode>
struct Around {
  const AnyNode *here, *south, *north, *below, *above;

  /// A quantity in the cells on both sides, in each direction.
  auto low(int p, int c) const { return std::array{west_of(here, p, c), south[p][c], below[p][c]}; }
  auto high(int p, int c) const {
    return std::array{east_of(here, p, c), north[p][c], above[p][c]};
  }
  /// Of a cell and its six neighbours.
  auto bounds(int p, int c) const {
    using Limits = Bounds<typename AnyNode::value_type::value_type>;
    const auto a = low(p, c);
    const auto b = high(p, c);
    return Limits::of(a[0], b[0])
        .with(Limits::of(a[1], b[1]))
        .with(Limits::of(a[2], b[2]).with(here[p][c]));
  }
};

/// Those and the diagonal ones that the faces after a cell need.
template <class AnyNode>
struct WideAround : Around<AnyNode> {
  const AnyNode *above_south, *above_north, *below_north;
};

/// The rows of velocities that hold the faces of a cell, and those of its northern and upper
/// neighbours. A row has the eastern, southern and lower ones.
template <class Real>
struct FaceRows {
  const Node<Real, 3>*here, *north, *above, *above_north;

  Node<Real, 3> low(int p) const {
    return {west_of(here, p, zonal), here[p][meridional], here[p][radial]};
  }
  Node<Real, 3> high(int p) const {
    return {here[p][zonal], north[p][meridional], above[p][radial]};
  }
};

/// G along a row. A row whose zonal transport is split off (see PolarRows) enters the sweep with
/// G − swelling and leaves it with G + swelling.
template <class Real>
struct RowMass {
  Real g;
  const Node<Real, 1>* swelling;

  Pack<Real> operator[](int p) const { return g + swelling[p][0]; }
};

/// The limiter's factor on the eastern faces. A node of `room` has each tracer's Room in turn.
template <class Tracers, class Limits>
auto eastern_factor(const Tracers* flux, const Limits* room, int p, int c) {
  return limiting_factor(flux[p][c], {room[p][2 * c], room[p][2 * c + 1]},
                         {east_of(room, p, 2 * c), east_of(room, p, 2 * c + 1)});
}

template <class Real, int width>
struct Stages {
  using Values = Pack<Real>;
  using Tracers = Node<Real, width>;
  using Velocity = Node<Real, 3>;
  /// First a cell's Bounds before the upwind pass, and then, in their place, its Room.
  using Limits = Node<Real, 2 * width>;
  /// A row for the faces after the cells in each direction.
  using Faces = std::array<Tracers*, 3>;

  /// A stream reads a velocity for each row, however few the tracers.
  static constexpr int supplied_width = std::max(width, 3);

  /// Returns the largest turnover of a cell.
  static Values upwind(int packs, Around<Tracers> psi, FaceRows<Real> u, RowMass<Real> mass,
                       bool balanced, Tracers* out, Limits* limits, const Real* wanted) {
    Values most = splat<Real>(0);
    fetch<supplied_width>(wanted, packs);
    for (int p = 0; p < packs; ++p) {
      fetch<supplied_width>(wanted, p);
      const Donors<Real> donors(u.low(p), u.high(p));
      most = max(most, donors.turnover(balanced));
      const Values loss = donors.outflow + splat<Real>(2) * mass.swelling[p][0];
      const Values inverse_mass = splat<Real>(1) / mass[p];
      unrolled<width>([&](int c) {
        const auto low = psi.low(p, c);
        const auto high = psi.high(p, c);
        const Values value = psi.here[p][c];
        const Bounds<Real> bounds = psi.bounds(p, c);
        Values gain = -loss * value;
        unrolled<3>([&](int d) {
          gain += donors.from_low[d] * low[d];
          gain += donors.from_high[d] * high[d];
        });
        out[p][c] = value + gain * inverse_mass;
        limits[p][2 * c] = bounds.least, limits[p][2 * c + 1] = bounds.most;
      });
    }
    return most;
  }

  /// The corrective fluxes of the tracers whose bit is set in `chosen`. `inverse_g` is on the
  /// faces.
  template <Variant variant, bool keeps_velocity>
  [[gnu::flatten, gnu::noinline]] static void corrective(int packs, WideAround<Tracers> psi,
                                                         FaceRows<Real> u,
                                                         std::array<Real, 3> inverse_g,
                                                         unsigned chosen, Faces out, Faces kept,
                                                         const Real* wanted) {
    fetch<supplied_width>(wanted, packs);
    for (int p = 0; p < packs; ++p) {
      fetch<supplied_width>(wanted, p);
      const std::array<FaceWeights<Real>, 3> weights = weights_at(u, p, inverse_g);
      unrolled<width>([&](int c) {
        if ((chosen >> c & 1U) == 0) return;
        const Values value = psi.here[p][c];
        const auto next = psi.high(p, c);
        const auto pseudo = pseudo_velocities<variant>(weights, psi, p, c);
        unrolled<3>([&](int d) {
          out[d][p][c] = corrective_flux<variant>(pseudo[d], value, next[d]);
          if constexpr (keeps_velocity) kept[d][p][c] = pseudo[d].value();
        });
      });
    }
  }

  /// The limiter: how much corrective flux each cell has room for.
  static void find_room(int packs, Around<Tracers> psi, Faces after, const Tracers* south,
                        const Tracers* bottom, RowMass<Real> mass, Limits* limits,
                        const Real* wanted) {
    fetch<width>(wanted, packs);
    for (int p = 0; p < packs; ++p) {
      fetch<width>(wanted, p);
      const Values g = mass[p];
      unrolled<width>([&](int c) {
        const std::array low{west_of(after[zonal], p, c), south[p][c], bottom[p][c]};
        std::array<Values, 3> gross;
        std::array<Values, 3> net;
        unrolled<3>([&](int d) {
          gross[d] = abs(after[d][p][c]) + abs(low[d]);
          net[d] = after[d][p][c] - low[d];
        });
        const Room<Real> share =
            room(psi.here[p][c],
                 psi.bounds(p, c).with(Bounds<Real>{limits[p][2 * c], limits[p][2 * c + 1]}), g,
                 gross[0] + gross[1] + gross[2], net[0] + net[1] + net[2]);
        limits[p][2 * c] = share.in, limits[p][2 * c + 1] = share.out;
      });
    }
  }

  /// The limiter's factors on three faces of a row.
  struct Factors {
    const Tracers *east_flux, *north_flux, *bottom_flux;
    const Limits *here, *north, *below;

    Values on_east(int p, int c) const { return eastern_factor(east_flux, here, p, c); }
    Values on_north(int p, int c) const {
      return limiting_factor(north_flux[p][c], of(here, p, c), of(north, p, c));
    }
    Values on_bottom(int p, int c) const {
      return limiting_factor(bottom_flux[p][c], of(below, p, c), of(here, p, c));
    }
    static Room<Real> of(const Limits* row, int p, int c) {
      return {row[p][2 * c], row[p][2 * c + 1]};
    }
  };

  /// What a cell takes of a radial flux. At a wall, that includes the flux's mirror image.
  struct Taker {
    RowMass<Real> mass;
    const Real* times;  ///< for each tracer
  };

  /// Applies the limited fluxes through all faces of a row but the upper one, which leaves it in
  /// `unfinished`. The lower one completes the row that was there, into `finished`. `meridian`
  /// brings the limited flux through the southern faces, and takes that through the northern.
  static void correct(int packs, const Tracers* psi, Factors faces, Taker here, Taker below,
                      Tracers* meridian, Tracers* unfinished, Tracers* finished,
                      std::array<const Real*, 2> wanted) {
    const auto fetch_both = [&](int p) { fetch<1>(wanted[0], p), fetch<1>(wanted[1], p); };
    fetch_both(packs);
    const auto eastward = [&](int p, int c) { return faces.east_flux[p][c] * faces.on_east(p, c); };
    Tracers last;
    unrolled<width>([&](int c) { last[c] = eastward(-1, c); });
    for (int p = 0; p < packs; ++p) {
      fetch_both(p);
      const Values inverse_mass = splat<Real>(1) / here.mass[p];
      const Values inverse_below = splat<Real>(1) / below.mass[p];
      unrolled<width>([&](int c) {
        const Values east = eastward(p, c);
        const Values west = straddle<lanes<Real> - 1>(std::exchange(last[c], east), east);
        const Values north = faces.north_flux[p][c] * faces.on_north(p, c);
        const Values rising = faces.bottom_flux[p][c] * faces.on_bottom(p, c);
        const Values gain = (west - east) + (meridian[p][c] - north) + rising * here.times[c];
        const Values completed = unfinished[p][c] - rising * (inverse_below * below.times[c]);
        unfinished[p][c] = psi[p][c] + gain * inverse_mass;
        finished[p][c] = completed;
        meridian[p][c] = north;
      });
    }
  }

 private:
  /// The share for node p of a row of `count` components, each of which is a pack longer than the
  /// circle.
  template <int count>
  static void fetch(const Real* row, int p) {
    Lookahead<Real, count>{{row}}.fetch(p * lanes<Real>);
  }

  /// Across each face, the directions come in the order zonal, meridional, radial.
  static std::array<FaceWeights<Real>, 3> weights_at(const FaceRows<Real>& u, int p,
                                                     std::array<Real, 3> inverse_g) {
    // Sums over the two faces of a cell.
    const auto zonal_sum = [p](const Velocity* row) {
      return row[p][zonal] + west_of(row, p, zonal);
    };
    const auto sum = [p](const Velocity* low, const Velocity* high, int d) {
      return low[p][d] + high[p][d];
    };
    const auto eastern_sum = [p](const Velocity* low, const Velocity* high, int d) {
      return east_of(low, p, d) + east_of(high, p, d);
    };
    const std::array own{zonal_sum(u.here), sum(u.here, u.north, meridional),
                         sum(u.here, u.above, radial)};
    const auto face = [&](int d, Values first, Values second) {
      return face_weights(u.high(p)[d], first, second, Values(inverse_g[d]));
    };
    return {face(zonal, own[meridional] + eastern_sum(u.here, u.north, meridional),
                 own[radial] + eastern_sum(u.here, u.above, radial)),
            face(meridional, own[zonal] + zonal_sum(u.north),
                 own[radial] + sum(u.north, u.above_north, radial)),
            face(radial, own[zonal] + zonal_sum(u.above),
                 own[meridional] + sum(u.above, u.above_north, meridional))};
  }

  template <Variant variant>
  static std::array<PseudoVelocity<Real>, 3> pseudo_velocities(
      const std::array<FaceWeights<Real>, 3>& weights, const WideAround<Tracers>& psi, int p,
      int c) {
    const auto low = psi.low(p, c);
    const auto high = psi.high(p, c);
    // For the face in direction d: the diagonal cells beyond it, on both sides in direction e.
    const auto across = [&](int e, Values low_beyond, Values high_beyond) {
      return Sides<Real>{guarded_measure<variant>(low[e]) + measure<variant>(low_beyond),
                         guarded_measure<variant>(high[e]) + measure<variant>(high_beyond)};
    };
    const auto face = [&](int d, Sides<Real> first, Sides<Real> second) {
      const Sides<Real> along{guarded_measure<variant>(psi.here[p][c]),
                              guarded_measure<variant>(high[d])};
      return pseudo_velocity<variant>(weights[d], along, first, second);
    };
    const Values north_east = east_of(psi.north, p, c);
    const Values above_east = east_of(psi.above, p, c);
    return {face(zonal, across(meridional, east_of(psi.south, p, c), north_east),
                 across(radial, east_of(psi.below, p, c), above_east)),
            face(meridional, across(zonal, west_of(psi.north, p, c), north_east),
                 across(radial, psi.below_north[p][c], psi.above_north[p][c])),
            face(radial, across(zonal, west_of(psi.above, p, c), above_east),
                 across(meridional, psi.above_south[p][c], psi.above_north[p][c]))};
  }
};

}  // namespace stiles::mpdata
