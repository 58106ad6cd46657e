#include "iles/magnetic/lorentz.hpp"

namespace stiles::iles {
namespace {

/// The component that holds the force along d of the edges along c.
constexpr int force_component(int c, int d) { return 2 * c + (d == first_across(c) ? 0 : 1); }

}  // namespace

template <class Real>
LorentzForce<Real>::LorentzForce(const FaceGrid& faces, const Block& block)
    : faces_(faces), tiles_(block), axis_(faces), rings_(tiles_.one_each([&](Block tile) {
        return Rings{{faces, tile}, {tile, 1, 6, {.planes = 2}}};
      })) {}

template <class Real>
double LorentzForce<Real>::add(const Field<Real>& field, Rates<Real> rates) {
  tiles_.balance();
  return tiles_.largest([&](int part) {
    CrossingRate<Real> crossing(faces_.shell);
    for_each_band<Real>(tiles_[part], [&](const Block& band) {
      add_band(field, band, rings_[part], rates, crossing);
    });
    return crossing.largest();
  });
}

template <class Real>
[[gnu::flatten]] void LorentzForce<Real>::add_band(const Field<Real>& field, const Block& band,
                                                   Rings& rings, Rates<Real> rates,
                                                   CrossingRate<Real>& crossing) const {
  const auto finish_row = [&](int k, int j) {
    rates.open(k, j);
    gather<east>(rings.forces, k, j, rates.sum), gather<north>(rings.forces, k, j, rates.sum);
    if (!faces_.shell.is_wall(k)) gather<up>(rings.forces, k, j, rates.sum);
    if (faces_.is_pole(j)) axis_.add_force(field, k, j, rates.sum);
    if (faces_.is_pole(j + 1)) axis_.add_force(field, k, j + 1, rates.sum);
    crossing.measure(field, 1 / std::sqrt(faces_.shell.density[k]), k, j);
  };
  for (int k = band.radius.begin; k <= band.radius.end; ++k) {
    rings.currents.make_currents(band, k, field,
                                 [&](int c, int j) { return faces_.edge_length(c, k, j); });
    for (int j = band.latitude.begin; j <= band.latitude.end; ++j) {
      for_each_direction([&]<int c>() {
        make_forces<c>(field, is_inner_edge(faces_, band, c, k, j), k, j, rings);
      });
      if (band.contains(k - 1, j - 1)) finish_row(k - 1, j - 1);
    }
  }
}

/// ℓ I e×B, with the means of the faces on either side.
template <class Real>
template <int c>
[[gnu::flatten, gnu::noinline]] void LorentzForce<Real>::make_forces(const Field<Real>& field,
                                                                     bool is_inner, int k, int j,
                                                                     Rings& rings) const {
  constexpr int a = first_across(c);
  constexpr int b = second_across(c);
  const int count = faces_.shell.grid.longitude;
  const Row<Real> along_a = rings.forces.row(k, j, force_component(c, a));
  const Row<Real> along_b = rings.forces.row(k, j, force_component(c, b));
  if (is_inner) {
    const auto twice_mean = [&]<int d, int face>() {
      return [ahead = shifted<Shift{}>(field, face, k, j),
              behind = shifted<along(d, -1)>(field, face, k, j)](int i) {
        return ahead(i) + behind(i);
      };
    };
    for_each_pack<Real>(count, [=, current = rings.currents.values.row(k, j, c),
                                field_b = twice_mean.template operator()<a, b>(),
                                field_a = twice_mean.template operator()<b, a>()](int i) {
      const Pack<Real> half = splat<Real>(0.5) * current[i];
      along_a.set(i, -half * field_b(i)), along_b.set(i, half * field_a(i));
    });
  } else {
    set_row(along_a, count, 0), set_row(along_b, count, 0);
  }
  along_a.wrap(count), along_b.wrap(count);
}

/// A node gets the share in an edge's force that it has in that edge's velocity.
template <class Real>
template <int d>
[[gnu::flatten, gnu::noinline]] void LorentzForce<Real>::gather(const Field<Real>& forces, int k,
                                                                int j, Field<Real>& rates) const {
  constexpr int a = first_across(d);
  constexpr int b = second_across(d);
  const auto edges_at = [&]<Shift shift>() {
    return [one = shifted<shift>(forces, force_component(a, d), k, j),
            two = shifted<shift + along(b, 1)>(forces, force_component(a, d), k, j),
            three = shifted<shift>(forces, force_component(b, d), k, j),
            four = shifted<shift + along(a, 1)>(forces, force_component(b, d), k, j)](int i) {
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
      faces_.shell.grid.longitude,
      [&](int i) { out.set(i, out[i] + first * behind(i) + second * ahead(i)); },
      rates.template above<1>(k, j, d));
}

template class LorentzForce<float>;
template class LorentzForce<double>;

}  // namespace stiles::iles
