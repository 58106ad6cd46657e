// What the induction, the resistivity and the Lorentz force share: values on the edges around a
// band of rows, a plane at a time.
#pragma once

#include "iles/magnetic/edges.hpp"
#include "iles/magnetic/polar_filter.hpp"

namespace stiles::iles {

/// Calls `work(band)` for bands of latitude that are narrow enough to stay in a core's own cache.
template <class Real, class Work>
void for_each_band(const Block& tile, Work work) {
  constexpr int bytes_across_band = 22 * 1024;  // Some 45 planes of one component are in use.
  const int most = std::max<int>(16, bytes_across_band / (sizeof(Real) * tile.longitudes));
  const int bands = (tile.latitude.size() + most - 1) / most;
  for (int n = 0; n < bands; ++n) {
    const Range rows = share(tile.latitude.size(), bands, n);
    work(Block{tile.radius,
               {tile.latitude.begin + rows.begin, tile.latitude.begin + rows.end},
               tile.longitudes});
  }
}

/// Holds the last two planes, which are those around the faces of one.
template <class Real>
class EdgePlanes {
 public:
  /// For the bands within `reach`.
  EdgePlanes(const FaceGrid& faces, const Block& reach)
      : values(reach, 1, 3, {.planes = 2}), faces_(faces), filter_(faces.shell) {}

  /// Fills plane k around `band`, and filters it. `kernel<c>(j, row)` writes a row of edges along
  /// c. Edges in a wall or on the axis get zero.
  template <class Kernel>
  void make(const Block& band, int k, Kernel kernel) {
    for (int j = band.latitude.begin; j <= band.latitude.end; ++j) {
      for_each_direction([&]<int c>() {
        const Row<Real> row = values.row(k, j, c);
        if (is_inner_edge(faces_, band, c, k, j)) {
          kernel.template operator()<c>(j, row);
          filter_.add(row, c, j);
        } else {
          set_row(row, band.longitudes, 0);
        }
        row.wrap(band.longitudes);
      });
    }
    filter_.apply();
  }

  /// The current through the edges: the circulation of `field` around them, times `weight(c, j)`.
  template <class Weight>
  void make_currents(const Block& band, int k, const Field<Real>& field, Weight weight) {
    make(band, k,
         [&]<int c>(int j, Row<Real> out) { circle_edge<c>(field, weight(c, j), k, j, out); });
  }

  /// Sets the edges of plane k on the axis to `value(j)`, where the band reaches a pole.
  template <class Value>
  void set_axis(const Block& band, int k, Value value) {
    for (const int j : {band.latitude.begin, band.latitude.end}) {
      if (!faces_.is_pole(j) || !band.radius.contains(k)) continue;
      set_row(values.row(k, j, up), band.longitudes, value(j));
      values.row(k, j, up).wrap(band.longitudes);
    }
  }

  /// Takes the values for electromotive forces times the edges' lengths. Row (k, j) of `after` is
  /// then that of `before`, plus `interval` times their circulation around its faces.
  template <class... Wanted>
  void circulate(const Field<Real>& before, double interval, int k, int j, Field<Real>& after,
                 Wanted... wanted) const {
    const auto change = [&]<int c>() {
      constexpr int a = first_across(c);
      constexpr int b = second_across(c);
      const double weight =
          faces_.is_free(c, k, j) ? interval / (faces_.shell.length * faces_.area(c, k, j)) : 0;
      return [along_a = difference<a, b>(k, j), along_b = difference<b, a>(k, j),
              factor = splat<Real>(weight)](int i) { return factor * (along_a(i) - along_b(i)); };
    };
    const int count = faces_.shell.grid.longitude;
    const VectorRow<Real> out(after, k, j);
    for_each_pack<Real>(
        count,
        [out, old = VectorRow<const Real>(before, k, j), u = change.template operator()<east>(),
         v = change.template operator()<north>(), w = change.template operator()<up>()](int i) {
          out.set(i, old[i] + Vector<Real>{u(i), v(i), w(i)});
        },
        wanted...);
    out.u.wrap(count), out.v.wrap(count), out.w.wrap(count);
  }

  Field<Real> values;

 private:
  /// Along d, of the edges along `edge`.
  template <int d, int edge>
  auto difference(int k, int j) const {
    return [far = shifted<along(d, 1)>(values, edge, k, j),
            near = shifted<Shift{}>(values, edge, k, j)](int i) { return far(i) - near(i); };
  }

  template <int c>
  [[gnu::flatten]] void circle_edge(const Field<Real>& field, double weight, int k, int j,
                                    Row<Real> out) const {
    const auto sides = [&]<int d, int face>() {
      constexpr Shift back = along(d, -1);
      return
          [ahead = shifted<Shift{}>(field, face, k, j), behind = shifted<back>(field, face, k, j),
           one = splat<Real>(weight * faces_.distance(face, k, j)),
           other = splat<Real>(weight * faces_.distance(face, k + back.k, j + back.j))](int i) {
            return one * ahead(i) - other * behind(i);
          };
    };
    const auto along_a = sides.template operator()<first_across(c), second_across(c)>();
    const auto along_b = sides.template operator()<second_across(c), first_across(c)>();
    for_each_pack<Real>(
        faces_.shell.grid.longitude, [&](int i) { out.set(i, along_a(i) - along_b(i)); },
        field.template above<1>(k, j, c));
  }

  const FaceGrid& faces_;
  PolarFilter<Real> filter_;
};

/// Keeps the largest sum over the directions of speed over spacing, in 1/s, as the filter leaves
/// it.
template <class Real>
class CrossingRate {
 public:
  explicit CrossingRate(const Shell& shell) : shell_(shell) {}

  [[gnu::flatten]] void measure(const Field<Real>& speeds, double scale, int k, int j) {
    const auto weight = [&](Component c, double slowed) {
      return splat<Real>(scale * slowed * shell_.inverse_spacing(c, k, j));
    };
    const Vector<Real> per{weight(east, std::min(1.0, shell_.cosine[j] * (1 / filter_cosine))),
                           weight(north, 1), weight(up, 1)};
    const VectorRow<const Real> row(speeds, k, j);
    Pack<Real> most = most_;
    for_each_pack<Real>(shell_.grid.longitude, [&](int i) {
      most = max(most, per.u * abs(row.u[i]) + per.v * abs(row.v[i]) + per.w * abs(row.w[i]));
    });
    most_ = most;
  }
  double largest() const { return largest_lane(most_); }

 private:
  const Shell& shell_;
  Pack<Real> most_ = splat<Real>(0);
};

}  // namespace stiles::iles
