#include "iles/angular_momentum.hpp"

#include "core/circle_sum.hpp"
#include "mpdata/sweep.hpp"

namespace stiles::iles {

template <class Real>
AngularMomentumKeeper<Real>::AngularMomentumKeeper(const Shell& shell, const Mesh& mesh,
                                                   double base, const Decomposition& parts)
    : shell_(shell),
      mesh_(mesh),
      turned_(Block::whole(shell.grid)),
      ranks_(parts.ranks),
      tiles_(parts.block),
      harmonics_({{0, 1}, {0, 1}, shell.grid.longitude}, 0, 2) {
  const double size = shell.symmetry == 1 ? 1 : 0;  // Sectors have no wave with m = 1.
  harmonics_.fill(0, [&](int, int, int i) { return size * std::cos(mesh.longitude(i)); });
  harmonics_.fill(1, [&](int, int, int i) { return size * std::sin(mesh.longitude(i)); });
  while (mesh.radius[turned_.radius.begin] < base * (1 - 1e-12)) ++turned_.radius.begin;
  for_each_row(turned_, [&](int k, int j) {
    const double moment = shell.grid.longitude * mass(k, j) * shell.radius[k] * shell.radius[k];
    inertia_[0] = inertia_[1] += moment * (1 + shell.sine[j] * shell.sine[j]) / 2;
    inertia_[2] += moment * shell.cosine[j] * shell.cosine[j];
  });
}

template <class Real>
double AngularMomentumKeeper<Real>::mass(int k, int j) const {
  return shell_.density[k] * shell_.radius[k] * shell_.radius[k] * mesh_.radius_weight[k] /
         shell_.length * mesh_.latitude_weight[j];
}

template <class Real>
std::array<double, 3> AngularMomentumKeeper<Real>::measure(const Field<Real>& velocity) const {
  const auto cosine = harmonics_.row(0, 0, 0);
  const auto sine = harmonics_.row(0, 0, 1);
  const auto measure_row = [&](int k, int j, double* moments) __attribute__((flatten)) {
    const auto u = velocity.row(k, j, east);
    const auto v = velocity.row(k, j, north);
    const Pack<double> height(shell_.sine[j]);
    const auto sum = [&](auto term) {
      return mass(k, j) * shell_.radius[k] * circle_sum<double>(shell_.grid.longitude, [&](int i) {
               const auto at = [i](Row<const Real> row) { return row.template as<double>(i); };
               return term(at(u), at(v), at(cosine), at(sine));
             });
    };
    moments[0] = sum([&](auto x, auto y, auto c, auto s) { return y * s - height * x * c; });
    moments[1] = -sum([&](auto x, auto y, auto c, auto s) { return y * c + height * x * s; });
    moments[2] = shell_.cosine[j] * sum([](auto x, auto, auto, auto) { return x; });
  };
  std::vector<double> sums = tiles_.sum_over_rows(3, measure_row);
  ranks_.sum(sums);
  return {sums[0], sums[1], sums[2]};
}

template <class Real>
void AngularMomentumKeeper<Real>::restore(Field<Real>& velocity, double angle) {
  target = {target[0] * std::cos(angle) + target[1] * std::sin(angle),
            target[1] * std::cos(angle) - target[0] * std::sin(angle), target[2]};
  std::array<double, 3> spin = measure(velocity);
  for (int axis = 0; axis < 3; ++axis) spin[axis] = (target[axis] - spin[axis]) / inertia_[axis];

  const auto cosine = harmonics_.row(0, 0, 0);
  const auto sine = harmonics_.row(0, 0, 1);
  const auto turn_row = [&](int k, int j) __attribute__((flatten)) {
    const VectorRow<Real> row(velocity, k, j);
    const Pack<Real> x = splat<Real>(spin[0] * shell_.radius[k]);
    const Pack<Real> y = splat<Real>(spin[1] * shell_.radius[k]);
    const Pack<Real> z = splat<Real>(spin[2] * shell_.radius[k] * shell_.cosine[j]);
    const Pack<Real> height = splat<Real>(shell_.sine[j]);
    for_each_pack<Real>(shell_.grid.longitude, [&](int i) {
      row.u.set(i, row.u[i] + (z - height * (x * cosine[i] + y * sine[i])));
      row.v.set(i, row.v[i] + (x * sine[i] - y * cosine[i]));
    });
    row.u.wrap(shell_.grid.longitude), row.v.wrap(shell_.grid.longitude);
  };
  tiles_.run([&](int part) {
    for_each_row(tiles_.with_ghosts(part, mpdata::halo_width).within(turned_), turn_row);
  });
}

template class AngularMomentumKeeper<float>;
template class AngularMomentumKeeper<double>;

}  // namespace stiles::iles
