#include "mpdata/polar_rows.hpp"

#include <cmath>
#include <utility>

#include "mpdata/formulas.hpp"

namespace stiles::mpdata {
namespace {

template <class Real>
Field<Real> lone_row(int longitudes, int components) {
  return {{{0, 1}, {0, 1}, longitudes}, 0, components};
}

}  // namespace

template <class Real>
PolarRows<Real>::PolarRows(int longitudes)
    : count_(longitudes), scratch_(lone_row<Real>(longitudes, 4)) {}

template <class Real>
double PolarRows<Real>::zonal_courant(Row<const Real> flux, Real g) const {
  Pack<Real> most = splat<Real>(0);
  for_each_pack<Real>(count_, [&](int i) { most = max(most, abs(flux[i])); });
  return largest_lane(most) / g;
}

template <class Real>
void PolarRows<Real>::split(Field<Real>& flux, CellMass<Real>& mass) {
  used_ = 0;
  for_each_row(flux.block().widened(halo_width), [&](int k, int j) {
    const Real g = mass.g(k, j);
    if (!(zonal_courant(std::as_const(flux).row(k, j), g) > threshold)) return;
    if (used_ == rows_.size()) rows_.push_back({.values = lone_row<Real>(count_, 2)});
    SplitRow& row = rows_[used_++];
    const Row<Real> u = flux.row(k, j);
    const Row<Real> kept = row.values.row(0, 0, zonal_flux);
    const Row<Real> swollen = row.values.row(0, 0, swelling);
    const Pack<Real> half = splat<Real>(0.5);
    Pack<Real> outflow = splat<Real>(0);
    for_each_pack<Real>(count_, [&](int i) {
      kept.set(i, u[i]);
      swollen.set(i, half * (u[i] - u[i - 1]));
      outflow =
          max(outflow, (positive_part(u[i]) + positive_part(-u[i - 1])) / (g - abs(swollen[i])));
    });
    kept.wrap(count_);
    std::fill(u.data - 1, u.data + count_ + lanes<Real>, Real{0});
    mass.set_swelling(k, j, swollen.data);
    row.k = k, row.j = j, row.g = g;
    // A flow within the Courant limit never needs a step for each cell of the circle.
    row.steps =
        static_cast<int>(std::clamp(std::ceil(largest_lane(outflow) / 2), 1.0, 1.0 * count_));
  });
}

template <class Real>
void PolarRows<Real>::join(Field<Real>& flux, CellMass<Real>& mass) {
  for (const SplitRow& row : std::span(rows_).first(used_)) {
    const Real* kept = row.values.row(0, 0, zonal_flux).data;
    std::copy(kept - 1, kept + count_ + lanes<Real>, flux.row(row.k, row.j).data - 1);
    mass.set_swelling(row.k, row.j, nullptr);
  }
  used_ = 0;
}

template <class Real>
void PolarRows<Real>::first_half(Field<Real>& psi, Range components, const Options& options) {
  for (const SplitRow& row : std::span(rows_).first(used_)) {
    for (int c = components.begin; c < components.end; ++c) {
      transport(row, psi.row(row.k, row.j, c), 0, options);
    }
  }
}

template <class Real>
void PolarRows<Real>::second_half(Field<Real>& psi, Range components, const Options& options) {
  for (const SplitRow& row : std::span(rows_).first(used_)) {
    if (!psi.block().contains(row.k, row.j)) continue;
    for (int c = components.begin; c < components.end; ++c) {
      transport(row, psi.row(row.k, row.j, c), 1, options);
    }
  }
}

template <class Real>
template <Variant variant>
void PolarRows<Real>::find_corrective_flux(Row<const Real> flux, Pack<Real> share, Real g) {
  const Row<Real> psi = scratch_.row(0, 0, upwind);
  const Row<Real> out = scratch_.row(0, 0, corrective);
  const Pack<Real> zero = splat<Real>(0);
  const Sides<Real> level{splat<Real>(1), splat<Real>(1)};
  for_each_pack<Real>(count_, [&](int i) {
    const auto weights = face_weights(share * flux[i], zero, zero, Pack<Real>(1 / g));
    const Sides<Real> along{measure<variant>(psi[i]), measure<variant>(psi[i + 1])};
    out.set(i, corrective_flux<variant>(pseudo_velocity<variant>(weights, along, level, level),
                                        psi[i], psi[i + 1]));
  });
  out.wrap(count_);
}

template <class Real>
[[gnu::flatten]] void PolarRows<Real>::transport(const SplitRow& row, Row<Real> psi, double swollen,
                                                 const Options& options) {
  const auto u = row.values.row(0, 0, zonal_flux);
  const auto swell = row.values.row(0, 0, swelling);
  const Row<Real> first = scratch_.row(0, 0, upwind);
  const Row<Real> flux = scratch_.row(0, 0, corrective);
  const Row<Real> in = scratch_.row(0, 0, room_in);
  const Row<Real> out = scratch_.row(0, 0, room_out);
  const Pack<Real> share = splat<Real>(0.5 / row.steps);
  for (int step = 1; step <= row.steps; ++step) {
    const auto mass = [=, g = row.g, part = splat<Real>(swollen - 1.0 * step / row.steps)](int i) {
      return g + part * swell[i];
    };
    // The flux form, less ψ times the same equation for the mass.
    for_each_pack<Real>(count_, [&](int i) {
      const Pack<Real> gain = positive_part(u[i - 1]) * (psi[i - 1] - psi[i]) +
                              positive_part(-u[i]) * (psi[i + 1] - psi[i]);
      first.set(i, psi[i] + share * gain / mass(i));
    });
    first.wrap(count_);
    if (options.passes == 1) {
      std::copy(first.data - 1, first.data + count_ + lanes<Real>, psi.data - 1);
      continue;
    }
    options.variant == Variant::abs ? find_corrective_flux<Variant::abs>(u, share, row.g)
                                    : find_corrective_flux<Variant::gauge>(u, share, row.g);
    if (options.limiter) {
      for_each_pack<Real>(count_, [&](int i) {
        Pack<Real> least = first[i];
        Pack<Real> most = least;
        for (const Pack<Real> value :
             {psi[i - 1], psi[i], psi[i + 1], first[i - 1], first[i + 1]}) {
          least = min(least, value), most = max(most, value);
        }
        const Room<Real> left = room(first[i], least, most, mass(i),
                                     abs(flux[i]) + abs(flux[i - 1]), flux[i] - flux[i - 1]);
        in.set(i, left.in), out.set(i, left.out);
      });
      in.wrap(count_), out.wrap(count_);
      for_each_pack<Real>(count_, [&](int i) {
        flux.set(
            i, flux[i] * limiting_factor<Real>(flux[i], {in[i], out[i]}, {in[i + 1], out[i + 1]}));
      });
      flux.wrap(count_);
    }
    for_each_pack<Real>(count_,
                        [&](int i) { psi.set(i, first[i] - (flux[i] - flux[i - 1]) / mass(i)); });
    psi.wrap(count_);
  }
}

template class PolarRows<float>;
template class PolarRows<double>;

}  // namespace stiles::mpdata
