// The stages of a sweep. Each works on one row of all the job's components, so that whatever
// depends on the velocity alone is computed once and stays in registers.
#pragma once

#include <utility>

#include "mpdata/formulas.hpp"
#include "mpdata/sweep.hpp"

namespace stiles::mpdata {

/// A row, shifted along itself by i; or a step from one to another.
struct At {
  int k = 0;
  int j = 0;
  int i = 0;

  constexpr At operator+(At step) const { return {k + step.k, j + step.j, i + step.i}; }
  constexpr At operator-(At step) const { return {k - step.k, j - step.j, i - step.i}; }
};

enum Direction { zonal, meridional, radial };
inline constexpr std::array<At, 3> unit{At{0, 0, 1}, At{0, 1, 0}, At{1, 0, 0}};

template <class Real>
class Stages {
  using Values = Pack<Real>;

 public:
  Stages(const SweepJob<Real>& job, SweepBuffers<Real>& buffers)
      : job_(job),
        buffers_(buffers),
        count_(job.result.block().longitudes),
        stride_(job.result.stride()),
        span_(job.components.size() * stride_) {}

  /// The upwind pass, into the ring or, as the only pass, into the result.
  [[gnu::flatten, gnu::noinline]] void upwind(At at, bool only_pass) const {
    const Row<Real> out = only_pass ? own(job_.result, at) : row(buffers_.upwind, at);
    const auto psi = own(job_.initial, at);
    const auto low = around(-1, [&](At step) { return own(job_.initial, at + step); });
    const auto high = around(+1, [&](At step) { return own(job_.initial, at + step); });
    const auto low_face = faces([&](int d) { return velocity(at - unit[d], d); });
    const auto high_face = faces([&](int d) { return velocity(at, d); });
    const Values g(job_.mass.g(at.k, at.j));
    const auto swelling = job_.mass.swelling(at.k, at.j);
    for_each_pack<Real>(count_, [=, span = span_, stride = stride_](int i) {
      const Values inverse_mass = splat<Real>(1) / (g + swelling[i]);
      Values loss = swelling[i] + swelling[i];
      std::array<Values, 3> from_low;
      std::array<Values, 3> from_high;
      each_direction([&](int d) {
        from_low[d] = positive_part(low_face[d][i]);
        from_high[d] = positive_part(-high_face[d][i]);
        loss += (from_low[d] - low_face[d][i]) + (from_high[d] + high_face[d][i]);
      });
      for (int n = i; n < span; n += stride) {
        Values gain = -loss * psi[n];
        each_direction([&](int d) { gain += from_low[d] * low[d][n] + from_high[d] * high[d][n]; });
        out.set(n, psi[n] + gain * inverse_mass);
      }
    });
    wrap(out);
  }

  void copy_advected(At at) const {
    std::copy_n(own(*job_.advected, at).data - 1, span_ - lanes<Real> + 1,
                row(buffers_.upwind, at).data - 1);
  }

  /// The corrective flux through the face after `at` in direction d.
  template <Variant variant, bool keeps_velocity, int d>
  [[gnu::flatten, gnu::noinline]] void corrective(At at) const {
    constexpr int e = (d + 1) % 3;
    constexpr int f = (d + 2) % 3;
    const At next = at + unit[d];
    // The rows on both sides of the face, shifted across it by `step`.
    const auto psi = [&](At step) {
      return std::array{row(buffers_.upwind, at + step), row(buffers_.upwind, next + step)};
    };
    const auto four_faces = [&](int c) {
      return std::array{velocity(at, c), velocity(next, c), velocity(at - unit[c], c),
                        velocity(next - unit[c], c)};
    };
    const auto centre = psi({});
    const std::array low{psi(At{} - unit[e]), psi(At{} - unit[f])};
    const std::array high{psi(unit[e]), psi(unit[f])};
    const std::array cross{four_faces(e), four_faces(f)};
    const auto through = velocity(at, d);
    const Values inverse_g(2 / (job_.mass.g(at.k, at.j) + job_.mass.g(next.k, next.j)));
    const Row<Real> out = row(buffers_.flux[d], at);
    const Row<const Real> soon = needed_soon(at, d);
    const Row<Real> kept = keeps_velocity ? row(buffers_.pseudo_velocity[d], at) : out;
    for_each_pack<Real>(count_, [=, span = span_, stride = stride_](int i) {
      const auto sum = [i](const auto& v) { return (v[0][i] + v[1][i]) + (v[2][i] + v[3][i]); };
      const auto weights = face_weights(through[i], sum(cross[0]), sum(cross[1]), inverse_g);
      for (int n = i; n < span; n += stride) {
        soon.prefetch(n);
        const auto one = [n](Row<Real> values) { return measure<variant>(values[n]); };
        const auto across = [&](int c) {
          return Sides<Real>{one(low[c][0]) + one(low[c][1]), one(high[c][0]) + one(high[c][1])};
        };
        const Values pseudo = pseudo_velocity<variant>(
            weights, Sides<Real>{one(centre[0]), one(centre[1])}, across(0), across(1));
        out.set(n, corrective_flux<variant>(pseudo, centre[0][n], centre[1][n]));
        if constexpr (keeps_velocity) kept.set(n, pseudo);
      }
    });
    if constexpr (d == zonal) wrap(out);
  }

  /// The limiter: how much corrective flux each cell has room for.
  [[gnu::flatten, gnu::noinline]] void find_room(At at) const {
    const auto before = own(job_.initial, at);
    const auto after = row(buffers_.upwind, at);
    const auto neighbours = [&](int side) {
      return around(side, [&](At step) {
        return std::pair{own(job_.initial, at + step), row(buffers_.upwind, at + step)};
      });
    };
    const auto low = neighbours(-1);
    const auto high = neighbours(+1);
    const auto low_flux = faces([&](int d) { return row(buffers_.flux[d], at - unit[d]); });
    const auto high_flux = faces([&](int d) { return row(buffers_.flux[d], at); });
    const Values g(job_.mass.g(at.k, at.j));
    const auto swelling = job_.mass.swelling(at.k, at.j);
    const Row<Real> in = row(buffers_.room_in, at);
    const Row<Real> out = row(buffers_.room_out, at);
    for_each_value([=](int i, int n) {
      const Values mass = g + swelling[i];
      std::array<Values, 3> least;
      std::array<Values, 3> most;
      std::array<Values, 3> gross;
      std::array<Values, 3> net;
      each_direction([&](int d) {
        const std::array v{low[d].first[n], low[d].second[n], high[d].first[n], high[d].second[n]};
        least[d] = min(min(v[0], v[1]), min(v[2], v[3]));
        most[d] = max(max(v[0], v[1]), max(v[2], v[3]));
        gross[d] = abs(high_flux[d][n]) + abs(low_flux[d][n]);
        net[d] = high_flux[d][n] - low_flux[d][n];
      });
      const Room<Real> share =
          room(after[n], min(min(least[0], least[1]), min(least[2], min(before[n], after[n]))),
               max(max(most[0], most[1]), max(most[2], max(before[n], after[n]))), mass,
               gross[0] + gross[1] + gross[2], net[0] + net[1] + net[2]);
      in.set(n, share.in);
      out.set(n, share.out);
    });
    wrap(in);
    wrap(out);
  }

  /// Applies the corrective fluxes through all faces of `at` but the upper one. The lower one
  /// completes the row below.
  template <bool limited>
  [[gnu::flatten, gnu::noinline]] void correct(At at) const {
    const At below = at - unit[radial];
    const auto west = limited_face<limited>(at - unit[zonal], zonal);
    const auto east = limited_face<limited>(at, zonal);
    const auto south = limited_face<limited>(at - unit[meridional], meridional);
    const auto north = limited_face<limited>(at, meridional);
    const auto bottom = limited_face<limited>(below, radial);
    const auto psi = row(buffers_.upwind, at);
    const Row<Real> out = own(job_.result, at);
    const Row<Real> out_below = own(job_.result, below);
    const Values g(job_.mass.g(at.k, at.j));
    const Values g_below(job_.mass.g(below.k, below.j));
    const auto swelling = job_.mass.swelling(at.k, at.j);
    const auto swelling_below = job_.mass.swelling(below.k, below.j);
    for_each_value([=](int i, int n) {
      const Values rising = bottom.flux(n);
      const Values gain = (west.flux(n) - east.flux(n)) + (south.flux(n) - north.flux(n)) + rising;
      const Values completed = out_below[n] - rising / (g_below + swelling_below[i]);
      out.set(n, psi[n] + gain / (g + swelling[i]));
      out_below.set(n, completed);
    });
    wrap(out_below);
  }

  /// Saves the limited pseudo-velocity on the face after `at`, for a further pass.
  template <bool limited>
  void keep_velocity(At at, int d) const {
    const auto face = limited_face<limited>(at, d);
    const auto pseudo = row(buffers_.pseudo_velocity[d], at);
    for (int c = 0; c < job_.components.size(); ++c) {
      const auto out = job_.pseudo_velocity->row(at.k, at.j, 3 * (job_.components.begin + c) + d);
      for_each_pack<Real>(count_, [&](int i) {
        out.set(i, pseudo[i + c * stride_] * face.factor(i + c * stride_));
      });
      out.wrap(count_);
    }
  }

 private:
  template <bool limited>
  struct Face {
    Row<Real> unlimited, left_in, left_out, right_in, right_out;

    Values factor(int n) const {
      if constexpr (!limited) return splat<Real>(1);
      return limiting_factor<Real>(unlimited[n], {left_in[n], left_out[n]},
                                   {right_in[n], right_out[n]});
    }
    Values flux(int n) const { return unlimited[n] * factor(n); }
  };

  template <bool limited>
  Face<limited> limited_face(At at, int d) const {
    return {row(buffers_.flux[d], at), row(buffers_.room_in, at), row(buffers_.room_out, at),
            row(buffers_.room_in, at + unit[d]), row(buffers_.room_out, at + unit[d])};
  }

  /// The corrective stages wait for arithmetic, not for memory. So each fetches one of the rows
  /// that the next advance of the wavefront would otherwise wait for.
  Row<const Real> needed_soon(At at, int d) const {
    if (d == zonal) return velocity(at + At{1, 2}, zonal);
    if (d == meridional) return own(std::as_const(job_.result), at);
    return own(job_.initial, at + At{2, 2});
  }

  /// Calls `kernel(i, n)` for longitude i and its place n in a row, one component after another.
  template <class Kernel>
  void for_each_value(Kernel kernel) const {
    for (int start = 0; start < span_; start += stride_) {
      for_each_pack<Real>(count_, [&](int i) { kernel(i, start + i); });
    }
  }

  template <class Work>
  static void each_direction(Work work) {
    work(zonal), work(meridional), work(radial);
  }
  template <class Pick>
  static auto faces(Pick pick) {
    return std::array{pick(zonal), pick(meridional), pick(radial)};
  }
  template <class Pick>
  static auto around(int side, Pick pick) {
    return faces([&](int d) { return pick(side < 0 ? At{} - unit[d] : unit[d]); });
  }

  static Row<Real> row(Field<Real>& buffer, At at) { return buffer.row(at.k, at.j) + at.i; }
  /// The job's first component of one of the caller's fields.
  template <class AnyField>
  auto own(AnyField& field, At at) const {
    return field.row(at.k, at.j, job_.components.begin) + at.i;
  }
  Row<const Real> velocity(At at, int d) const {
    return job_.velocity.row(at.k, at.j, job_.first_velocity + d) + at.i;
  }
  void wrap(Row<Real> values) const {
    for (int n = 0; n < span_; n += stride_) (values + n).wrap(count_);
  }

  const SweepJob<Real>& job_;
  SweepBuffers<Real>& buffers_;
  int count_;
  int stride_;
  int span_;
};

}  // namespace stiles::mpdata
