// Sub-steps of the zonal transport, so that the narrow cells near a pole do not set the step.
#pragma once

#include <bit>
#include <cmath>
#include <numbers>

#include "mpdata/stages.hpp"

namespace stiles::mpdata {

/// Rows are split above this zonal Courant number, which leaves room for the other directions.
inline constexpr double polar_threshold = 0.4;

/// What a split row counts as its Courant number in longitude: twice the radians that it turns by.
inline double turning_courant(double zonal_courant, int longitudes) {
  return 4 * std::numbers::pi * zonal_courant / longitudes;
}

/// A row with a large zonal Courant number takes half of its zonal transport before the sweep and
/// half after it (Strang splitting), each in as many one-dimensional steps of at most two passes
/// as it needs. Zonal flux alone has divergence, so the cells' mass moves with it: that keeps the
/// whole step conservative and free of new extremes.
template <class Real, int width>
class PolarRows {
  using Values = Pack<Real>;
  using Tracers = Node<Real, width>;
  using Scalar = Node<Real, 1>;

 public:
  /// It remembers the last `kept` rows. `gauged` has a bit for each tracer of that variant.
  PolarRows(Circle<Real> circle, int symmetry, int kept, const Options& options, unsigned gauged)
      : circle_(circle),
        around_(symmetry * circle.longitudes()),
        options_(options),
        gauged_(gauged),
        rows_(std::bit_ceil<unsigned>(kept)),
        last_row_(rows_.size() - 1),
        zeros_(circle, 1, 1),
        scratch_(circle, 2, 2),
        room_(circle, 1, 1) {}

  /// If the row needs it, takes the zonal flux out of `velocity` and carries `psi` half of the way.
  /// Returns the turning Courant number, or 0. Both rows must be wrapped, and stay so.
  [[gnu::flatten]] double first_half(int place, Real g, Node<Real, 3>* velocity, Tracers* psi) {
    SplitRow& row = at(place);
    row.steps = 0;
    if (!options_.polar_substeps) return 0;
    Values fastest = splat<Real>(0);
    for (int p = 0; p < circle_.packs(); ++p) fastest = max(fastest, abs(velocity[p][zonal]));
    if (!any(fastest > splat<Real>(polar_threshold * g))) return 0;
    split(row, g, velocity);
    transport(row, psi, 0);
    return turning_courant(largest_lane(fastest) / g, around_);
  }

  void second_half(int place, Tracers* psi) {
    if (!is_split(place)) return;
    circle_.wrap(psi);
    transport(at(place), psi, 1);
  }

  bool is_split(int place) { return at(place).steps > 0; }
  /// Half of the zonal divergence that was split off; see RowMass.
  const Scalar* swelling(int place) { return is_split(place) ? at(place).values[1] : zeros_[0]; }

 private:
  struct SplitRow {
    int steps = 0;  // in each half
    Real g = 0;
    RowRing<Real, 1> values;  // the zonal flux and the swelling, once the row has been split
  };

  SplitRow& at(unsigned place) { return rows_[place & last_row_]; }

  [[gnu::flatten, gnu::noinline]] void split(SplitRow& row, Real g, Node<Real, 3>* velocity) {
    if (row.g == 0) row.values = {circle_, 2, 2};
    Scalar* flux = row.values[0];
    Scalar* swelling = row.values[1];
    for (int p = -1; p <= circle_.packs(); ++p) {
      flux[p][0] = std::exchange(velocity[p][zonal], splat<Real>(0));
    }
    Values outflow = splat<Real>(0);
    for (int p = 0; p < circle_.packs(); ++p) {
      const Values west = west_of(flux, p, 0);
      swelling[p][0] = splat<Real>(0.5) * (flux[p][0] - west);
      outflow = max(outflow,
                    (positive_part(flux[p][0]) + positive_part(-west)) / (g - abs(swelling[p][0])));
    }
    row.g = g;
    // A flow within the Courant limit never needs a step for each cell of the circle.
    row.steps =
        static_cast<int>(std::fmin(std::fmax(std::ceil(largest_lane(outflow) / 2), 1), around_));
  }

  /// The mass starts from G + `swollen` × swelling.
  [[gnu::flatten, gnu::noinline]] void transport(SplitRow& row, Tracers* psi, double swollen) {
    const Scalar* u = row.values[0];
    const Values share = splat<Real>(0.5 / row.steps);
    Tracers* first = scratch_[0];
    for (int step = 1; step <= row.steps; ++step) {
      const auto mass = [g = row.g, swelling = row.values[1],
                         part = splat<Real>(swollen - 1.0 * step / row.steps)](int p) {
        return g + part * swelling[p][0];
      };
      // The flux form, less ψ times the same equation for the mass.
      for (int p = 0, packs = circle_.packs(); p < packs; ++p) {
        const Values scale = share / mass(p);
        const Values from_west = scale * positive_part(west_of(u, p, 0));
        const Values from_east = scale * positive_part(-u[p][0]);
        unrolled<width>([&](int c) {
          first[p][c] = psi[p][c] + (from_west * (west_of(psi, p, c) - psi[p][c]) +
                                     from_east * (east_of(psi, p, c) - psi[p][c]));
        });
      }
      circle_.wrap(first);
      if (options_.passes == 1) {
        std::copy(first - 1, first + circle_.packs() + 1, psi - 1);
      } else {
        find_corrective_flux(u, share, row.g);
        if (options_.limiter) find_room(psi, mass);
        correct(psi, mass);
      }
    }
  }

  void find_corrective_flux(const Scalar* u, Values share, Real g) {
    const Tracers* first = scratch_[0];
    Tracers* flux = scratch_[1];
    const Values zero = splat<Real>(0);
    const Sides<Real> level{splat<Real>(0.5), splat<Real>(0.5)};
    for (int p = 0, packs = circle_.packs(); p < packs; ++p) {
      const auto weights = face_weights(share * u[p][0], zero, zero, Values(1 / g));
      unrolled<width>([&, gauged = gauged_](int c) {
        const auto through = [&]<Variant variant>(Values left, Values right) {
          const Sides<Real> along{guarded_measure<variant>(left), guarded_measure<variant>(right)};
          return corrective_flux<variant>(pseudo_velocity<variant>(weights, along, level, level),
                                          left, right);
        };
        const Values east = east_of(first, p, c);
        flux[p][c] = (gauged >> c & 1U) != 0
                         ? through.template operator()<Variant::gauge>(first[p][c], east)
                         : through.template operator()<Variant::abs>(first[p][c], east);
      });
    }
    circle_.wrap(flux);
  }

  template <class Mass>
  void find_room(const Tracers* psi, Mass mass) {
    const Tracers* first = scratch_[0];
    const Tracers* flux = scratch_[1];
    Node<Real, 2 * width>* out = room_[0];
    for (int p = 0, packs = circle_.packs(); p < packs; ++p) {
      unrolled<width>([&, g = mass(p)](int c) {
        const auto bounds = [&](const Tracers* row) {
          return Bounds<Real>::of(west_of(row, p, c), east_of(row, p, c)).with(row[p][c]);
        };
        const Values west = west_of(flux, p, c);
        const Room<Real> share = room(first[p][c], bounds(psi).with(bounds(first)), g,
                                      abs(flux[p][c]) + abs(west), flux[p][c] - west);
        out[p][2 * c] = share.in, out[p][2 * c + 1] = share.out;
      });
    }
    circle_.wrap(out);
  }

  template <class Mass>
  void correct(Tracers* psi, Mass mass) {
    const Tracers* first = scratch_[0];
    const auto eastward = [flux = scratch_[1], room = room_[0], limited = options_.limiter](int p,
                                                                                            int c) {
      return limited ? flux[p][c] * eastern_factor(flux, room, p, c) : flux[p][c];
    };
    Tracers last;
    unrolled<width>([&](int c) { last[c] = eastward(-1, c); });
    for (int p = 0, packs = circle_.packs(); p < packs; ++p) {
      unrolled<width>([&, inverse_mass = splat<Real>(1) / mass(p)](int c) {
        const Values east = eastward(p, c);
        const Values west = straddle<lanes<Real> - 1>(std::exchange(last[c], east), east);
        psi[p][c] = first[p][c] - (east - west) * inverse_mass;
      });
    }
    circle_.wrap(psi);
  }

  Circle<Real> circle_;
  int around_;  // the cells around the axis, in all sectors
  Options options_;
  unsigned gauged_;
  std::vector<SplitRow> rows_;  // a power of two
  std::size_t last_row_;
  RowRing<Real, 1> zeros_;
  RowRing<Real, width> scratch_;  // ψ after the upwind pass, and the corrective flux
  RowRing<Real, 2 * width> room_;
};

}  // namespace stiles::mpdata
