#include "iles/magnetic/lorentz.hpp"

#include "iles/magnetic/edges.hpp"

namespace stiles {
namespace {

/// The component that holds the force along d of the edges along c.
constexpr int force_component(int c, int d) { return 2 * c + (d == first_across(c) ? 0 : 1); }

}  // namespace

template <class Real>
LorentzForce<Real>::LorentzForce(const FaceGrid& faces, const Block& block)
    : faces_(faces),
      block_(block),
      filter_(faces.shell),
      axis_(faces),
      current_(block, 1, 3, {.planes = 1, .rows = 1}),
      forces_(block, 1, 6, {.planes = 2}) {}

template <class Real>
void LorentzForce<Real>::add(const Field<Real>& field, Field<Real>& rates) {
  const auto make_edges = [&](int k, int j) {
    make_current<east>(field, k, j), make_current<north>(field, k, j);
    make_current<up>(field, k, j);
    filter_(current_, k, j);
    make_forces<east>(field, k, j), make_forces<north>(field, k, j);
    make_forces<up>(field, k, j);
  };
  sweep_edges(block_, make_edges, [&](int k, int j) {
    gather<east>(k, j, rates), gather<north>(k, j, rates);
    if (!faces_.shell.is_wall(k)) gather<up>(k, j, rates);
    if (faces_.is_pole(j)) axis_.add_force(field, k, j, rates);
    if (faces_.is_pole(j + 1)) axis_.add_force(field, k, j + 1, rates);
  });
}

/// The circulation of the field around the edge.
template <class Real>
template <int c>
[[gnu::flatten]] void LorentzForce<Real>::make_current(const Field<Real>& field, int k, int j) {
  const Row<Real> out = current_.row(k, j, c);
  if (!is_inner_edge(faces_, block_, c, k, j)) return clear_row(out, block_.longitudes);
  const auto difference = [&]<int d, int face>() {
    constexpr Shift back = along(d, -1);
    const double length = faces_.edge_length(c, k, j);
    return [ahead = shifted<Shift{}>(field, face, k, j), behind = shifted<back>(field, face, k, j),
            one = splat<Real>(length * faces_.distance(face, k, j)),
            other = splat<Real>(length * faces_.distance(face, k + back.k, j + back.j))](int i) {
      return one * ahead(i) - other * behind(i);
    };
  };
  const auto along_a = difference.template operator()<first_across(c), second_across(c)>();
  const auto along_b = difference.template operator()<second_across(c), first_across(c)>();
  for_each_pack<Real>(
      block_.longitudes, [&](int i) { out.set(i, along_a(i) - along_b(i)); },
      field.template after<1>(k, j, c));
}

/// ℓ I e×B, with the means of the faces on either side.
template <class Real>
template <int c>
[[gnu::flatten]] void LorentzForce<Real>::make_forces(const Field<Real>& field, int k, int j) {
  const auto make = [&]<int d, int face>(double sign) {
    const Row<Real> out = forces_.row(k, j, force_component(c, d));
    if (is_inner_edge(faces_, block_, c, k, j)) {
      for_each_pack<Real>(block_.longitudes,
                          [out, current = current_.row(k, j, c), half = splat<Real>(sign / 2),
                           ahead = shifted<Shift{}>(field, face, k, j),
                           behind = shifted<along(d, -1)>(field, face, k, j)](int i) {
                            out.set(i, half * current[i] * (ahead(i) + behind(i)));
                          });
    } else {
      clear_row(out, block_.longitudes);
    }
    out.wrap(block_.longitudes);
  };
  make.template operator()<first_across(c), second_across(c)>(-1);
  make.template operator()<second_across(c), first_across(c)>(1);
}

/// A node gets the share in an edge's force that it has in that edge's velocity.
template <class Real>
template <int d>
[[gnu::flatten]] void LorentzForce<Real>::gather(int k, int j, Field<Real>& rates) const {
  constexpr int a = first_across(d);
  constexpr int b = second_across(d);
  const auto edges_at = [&]<Shift shift>() {
    return [one = shifted<shift>(forces_, force_component(a, d), k, j),
            two = shifted<shift + along(b, 1)>(forces_, force_component(a, d), k, j),
            three = shifted<shift>(forces_, force_component(b, d), k, j),
            four = shifted<shift + along(a, 1)>(forces_, force_component(b, d), k, j)](int i) {
      return (one(i) + two(i)) + (three(i) + four(i));
    };
  };
  const auto behind = edges_at.template operator()<Shift{}>();
  const auto ahead = edges_at.template operator()<along(d, 1)>();
  const double per_mass = 0.5 / (faces_.shell.length * faces_.node_mass(k, j));
  const Pack<Real> first = splat<Real>(per_mass * (d == up ? faces_.upper_share[k] : 0.5));
  const Pack<Real> second = splat<Real>(per_mass * (d == up ? 1 - faces_.upper_share[k + 1] : 0.5));
  const Row<Real> out = rates.row(k, j, d);
  for_each_pack<Real>(
      block_.longitudes, [&](int i) { out.set(i, out[i] + first * behind(i) + second * ahead(i)); },
      rates.template after<1>(k, j, d));
}

template class LorentzForce<float>;
template class LorentzForce<double>;

}  // namespace stiles
