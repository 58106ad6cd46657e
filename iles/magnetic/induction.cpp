#include "iles/magnetic/induction.hpp"

namespace stiles::iles {
namespace {

/// How many cells a limited slope reaches from its edge.
constexpr int slope_reach = 2;

/// Half of van Leer's slope, ab/(a + b), in a form that cannot underflow for a weak field.
template <class Real>
Pack<Real> half_van_leer(Pack<Real> a, Pack<Real> b) {
  const Pack<Real> share = b / (a + b);
  return select((share > splat<Real>(0)) & (share <= splat<Real>(1)), a * share, splat<Real>(0));
}

template <class Real>
Pack<Real> half_minmod(Pack<Real> a, Pack<Real> b) {
  return splat<Real>(0.5) * max(min(a, b), min(max(a, b), splat<Real>(0)));
}

/// Component d of the flow on an edge, from its four nodes. `other` is the other direction across.
template <int d, int other, class Real>
auto edge_velocity(const FaceGrid& faces, const Field<Real>& flow, int k, int j) {
  const double share = d == up ? faces.upper_share[k] : 0.5;
  return [ahead = splat<Real>(share / 2), behind = splat<Real>((1 - share) / 2),
          a = shifted<Shift{}>(flow, d, k, j), b = shifted<along(other, -1)>(flow, d, k, j),
          c = shifted<along(d, -1)>(flow, d, k, j),
          e = shifted<along(d, -1) + along(other, -1)>(flow, d, k, j)](int i) {
    return ahead * (a(i) + b(i)) + behind * (c(i) + e(i));
  };
}

/// Sets a row to `sign` times another, turned by `shift` longitudes.
template <class Real>
void set_image(Row<Real> from, int sign, int shift, int count, Row<Real> to) {
  std::rotate_copy(from.data, from.data + shift, from.data + count, to.data);
  to.wrap(count);
  for_each_pack<Real>(count, [&](int i) { to.set(i, splat<Real>(sign) * to[i]); });
  to.wrap(count);
}

}  // namespace

template <class Real>
Induction<Real>::Induction(const FaceGrid& faces, const Decomposition& parts,
                           MagneticNumerics numerics)
    : faces_(faces),
      tiles_(parts.block),
      numerics_(numerics),
      halo_(make_face_halo<Real>(parts)),
      axis_(faces),
      rings_(tiles_.one_each([&](Block tile) {
        return Rings{{faces, tile.widened(slope_reach)},
                     {faces, tile},
                     {tile, slope_reach + 1, 3, {.planes = 2 * slope_reach}}};
      })) {}

template <class Real>
double Induction<Real>::advance(const Field<Real>& flow, const Field<Real>& before, double interval,
                                Field<Real>& after) {
  tiles_.balance();
  const Task task{flow, before, interval, after};
  const double rate = tiles_.largest([&](int part) {
    CrossingRate<Real> crossing(faces_.shell);
    for_each_band<Real>(tiles_[part], [&](const Block& band) {
      const Block ahead = band.widened(slope_reach).within(Block::whole(faces_.shell.grid));
      for (int k = ahead.radius.begin; k <= band.radius.end + slope_reach; ++k) {
        predict(task, ahead, k, rings_[part]);
        if (k - slope_reach < band.radius.begin) continue;
        correct(task, band, k - slope_reach, rings_[part], crossing);
      }
    });
    return crossing.largest();
  });
  halo_(after);
  return rate;
}

/// Makes the edges of plane k, and with them the prediction in the plane below. The slopes also
/// need its images across the poles and beyond the walls.
template <class Real>
[[gnu::flatten]] void Induction<Real>::predict(const Task& task, const Block& rows, int k,
                                               Rings& rings) const {
  Field<Real>& field = rings.predicted;
  const auto [planes, latitudes, count] = faces_.shell.grid;
  const auto mirror = [&](int wall, int side) {
    if (!rows.radius.contains(wall) || !rows.radius.contains(wall - side)) return;
    for (int j = rows.latitude.begin; j < rows.latitude.end; ++j) {
      for (const Component c : {east, north}) {
        set_image(field.row(wall - side, j, c), faces_.is_radial_wall(wall) ? -1 : 1, 0,
                  rows.longitudes, field.row(wall + side, j, c));
      }
    }
  };
  if (k <= rows.radius.end) {
    make_edges<Slopes::none>(task.flow, task.before, rows, k, rings.first_edges);
  }
  if (k == planes + 1) mirror(planes - 1, 1);
  if (!rows.radius.contains(k - 1)) return;
  for (int j = rows.latitude.begin; j < rows.latitude.end; ++j) {
    rings.first_edges.circulate(task.before, task.interval / 2, k - 1, j, field);
  }
  for (const auto& [j, side] : {std::pair{0, -1}, {latitudes - 1, 1}}) {
    if (!rows.latitude.contains(j)) continue;
    for (const Component c : {east, up}) {
      set_image(field.row(k - 1, j, c), c == up ? 1 : -1, faces_.shell.half_turn(), count,
                field.row(k - 1, j + side, c));
    }
  }
  if (k == 2) mirror(0, -1);
}

/// Makes the edges of plane k from the prediction, and with them the result in the plane below.
template <class Real>
[[gnu::flatten]] void Induction<Real>::correct(const Task& task, const Block& band, int k,
                                               Rings& rings, CrossingRate<Real>& crossing) const {
  if (numerics_.limiter == SlopeLimiter::van_leer) {
    make_edges<Slopes::van_leer>(task.flow, rings.predicted, band, k, rings.second_edges);
  } else {
    make_edges<Slopes::minmod>(task.flow, rings.predicted, band, k, rings.second_edges);
  }
  for (int j = band.latitude.begin; j < band.latitude.end && k > band.radius.begin; ++j) {
    rings.second_edges.circulate(task.before, task.interval, k - 1, j, task.after,
                                 task.after.template above<3>(k - 1, j));
    crossing.measure(task.flow, 1, k - 1, j);
  }
}

template <class Real>
template <typename Induction<Real>::Slopes slopes>
void Induction<Real>::make_edges(const Field<Real>& flow, const Field<Real>& carried,
                                 const Block& band, int k, EdgePlanes<Real>& edges) const {
  edges.make(band, k,
             [&]<int c>(int j, Row<Real> out) { make_edge<slopes, c>(flow, carried, k, j, out); });
  edges.set_axis(band, k, [&](int j) { return axis_.electromotive_force(flow, carried, k, j); });
}

/// ℓ (u_a B_b − u_b B_a), with each B taken upwind of the velocity that multiplies it.
template <class Real>
template <typename Induction<Real>::Slopes slopes, int c>
[[gnu::flatten, gnu::noinline]] void Induction<Real>::make_edge(const Field<Real>& flow,
                                                                const Field<Real>& field, int k,
                                                                int j, Row<Real> out) const {
  // The prediction has no slopes, and no ghosts for them.
  constexpr int reach = slopes == Slopes::none ? 1 : slope_reach;
  const auto transport = [&]<int d, int other>() {
    return [speed = edge_velocity<d, other>(faces_, flow, k, j),
            kept = splat<Real>(numerics_.slope),
            far_behind = shifted<along(d, -reach)>(field, other, k, j),
            behind = shifted<along(d, -1)>(field, other, k, j),
            ahead = shifted<Shift{}>(field, other, k, j),
            far_ahead = shifted<along(d, reach - 1)>(field, other, k, j)](int i) {
      const Pack<Real> u = speed(i);
      const auto forward = u > splat<Real>(0);
      const Pack<Real> upwind = select(forward, behind(i), ahead(i));
      if (slopes == Slopes::none) return u * upwind;
      const Pack<Real> before = upwind - select(forward, far_behind(i), far_ahead(i));
      const Pack<Real> after = select(forward, ahead(i), behind(i)) - upwind;
      return u * (upwind + kept * (slopes == Slopes::van_leer ? half_van_leer<Real>(before, after)
                                                              : half_minmod<Real>(before, after)));
    };
  };
  constexpr int a = first_across(c);
  constexpr int b = second_across(c);
  const auto along_a = transport.template operator()<a, b>();
  const auto along_b = transport.template operator()<b, a>();
  const Pack<Real> length = splat<Real>(faces_.edge_length(c, k, j));
  // The two stages share the fetching of the next plane.
  for_each_pack<Real>(
      faces_.shell.grid.longitude, [&](int i) { out.set(i, length * (along_a(i) - along_b(i))); },
      slopes == Slopes::none ? field.template above<1>(k, j, c)
                             : flow.template above<1>(k + slope_reach, j, c));
}

template class Induction<float>;
template class Induction<double>;

}  // namespace stiles::iles
