#include "iles/magnetic/induction.hpp"

#include "iles/magnetic/edges.hpp"

namespace stiles {
namespace {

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

}  // namespace

template <class Real>
Induction<Real>::Induction(const FaceGrid& faces, const Decomposition& parts,
                           MagneticNumerics numerics)
    : faces_(faces),
      block_(parts.block),
      numerics_(numerics),
      halo_(faces, parts),
      filter_(faces.shell),
      axis_(faces),
      predicted_(block_, face_halo_width, 3),
      edges_(block_, 1, 3, {.planes = 2}) {}

template <class Real>
void Induction<Real>::advance(const Field<Real>& flow, const Field<Real>& before, double interval,
                              Field<Real>& after) {
  stage<Slopes::none>(flow, before, before, interval / 2, predicted_);
  if (numerics_.limiter == SlopeLimiter::van_leer) {
    stage<Slopes::van_leer>(flow, predicted_, before, interval, after);
  } else {
    stage<Slopes::minmod>(flow, predicted_, before, interval, after);
  }
}

template <class Real>
template <typename Induction<Real>::Slopes slopes>
void Induction<Real>::stage(const Field<Real>& flow, const Field<Real>& carried,
                            const Field<Real>& before, double interval, Field<Real>& after) {
  const auto make_edges = [&](int k, int j) {
    make_edge<slopes, east>(flow, carried, k, j);
    make_edge<slopes, north>(flow, carried, k, j);
    make_edge<slopes, up>(flow, carried, k, j);
    if (faces_.is_pole(j) && block_.radius.contains(k)) {
      std::fill_n(edges_.row(k, j, up).data, block_.longitudes,
                  static_cast<Real>(axis_.electromotive_force(flow, carried, k, j)));
    }
    filter_(edges_, k, j);
    for (int c = 0; c < 3; ++c) edges_.row(k, j, c).wrap(block_.longitudes);
  };
  sweep_edges(block_, make_edges, [&](int k, int j) {
    circulate<east>(before, interval, k, j, after);
    circulate<north>(before, interval, k, j, after);
    circulate<up>(before, interval, k, j, after);
  });
  halo_(after);
}

/// ℓ (u_a B_b − u_b B_a), with each B taken upwind of the velocity that multiplies it.
template <class Real>
template <typename Induction<Real>::Slopes slopes, int c>
[[gnu::flatten]] void Induction<Real>::make_edge(const Field<Real>& flow, const Field<Real>& field,
                                                 int k, int j) {
  const Row<Real> out = edges_.row(k, j, c);
  if (!is_inner_edge(faces_, block_, c, k, j)) return clear_row(out, block_.longitudes);

  const auto transport = [&]<int d, int other>() {
    return [speed = edge_velocity<d, other>(faces_, flow, k, j),
            kept = splat<Real>(numerics_.slope),
            far_behind = shifted<along(d, -2)>(field, other, k, j),
            behind = shifted<along(d, -1)>(field, other, k, j),
            ahead = shifted<Shift{}>(field, other, k, j),
            far_ahead = shifted<along(d, 1)>(field, other, k, j)](int i) {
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
  for_each_pack<Real>(
      block_.longitudes, [&](int i) { out.set(i, length * (along_a(i) - along_b(i))); },
      flow.template after<1>(k, j, c),
      field.template after<1>(slopes == Slopes::none ? k : k + 1, j, c));
}

template <class Real>
template <int c>
[[gnu::flatten]] void Induction<Real>::circulate(const Field<Real>& before, double interval, int k,
                                                 int j, Field<Real>& after) {
  const Row<Real> out = after.row(k, j, c);
  if (faces_.is_free(c, k, j)) {
    constexpr int a = first_across(c);
    constexpr int b = second_across(c);
    const auto difference = [&]<int d, int edge>() {
      return [far = shifted<along(d, 1)>(edges_, edge, k, j),
              near = shifted<Shift{}>(edges_, edge, k, j)](int i) { return far(i) - near(i); };
    };
    const auto along_a = difference.template operator()<a, b>();
    const auto along_b = difference.template operator()<b, a>();
    const auto old = before.row(k, j, c);
    const Pack<Real> weight = splat<Real>(interval / (faces_.shell.length * faces_.area(c, k, j)));
    for_each_pack<Real>(
        block_.longitudes, [&](int i) { out.set(i, old[i] + weight * (along_a(i) - along_b(i))); },
        before.template after<1>(k, j, c), after.template after<1>(k, j, c));
  } else {
    clear_row(out, block_.longitudes);
  }
  out.wrap(block_.longitudes);
}

template class Induction<float>;
template class Induction<double>;

}  // namespace stiles
