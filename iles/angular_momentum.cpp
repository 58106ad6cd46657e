#include "iles/angular_momentum.hpp"

#include <utility>

#include "mpdata/sweep.hpp"

namespace stiles {

template <class Real>
AngularMomentumKeeper<Real>::AngularMomentumKeeper(const Shell& shell, const Mesh& mesh,
                                                   double base, Communicator ranks)
    : shell_(shell),
      mesh_(mesh),
      turned_(Block::whole(shell.grid)),
      ranks_(std::move(ranks)),
      harmonics_({{0, 1}, {0, 1}, mesh.longitudes}, 0, 2) {
  harmonics_.fill(0, [&](int, int, int i) { return std::cos(mesh.longitude(i)); });
  harmonics_.fill(1, [&](int, int, int i) { return std::sin(mesh.longitude(i)); });
  while (mesh.radius[turned_.radius.begin] < base * (1 - 1e-12)) ++turned_.radius.begin;
  for_each_row(turned_, [&](int k, int j) {
    const double moment = mesh.longitudes * mass(k, j) * shell.radius[k] * shell.radius[k];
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
  const Real* cosine = harmonics_.row(0, 0, 0).data;
  const Real* sine = harmonics_.row(0, 0, 1).data;
  // Sums over the rows at each longitude, which vectorise and are in double precision.
  std::vector<double> zonal(mesh_.longitudes), tilted(mesh_.longitudes), polar(mesh_.longitudes);
  for_each_row(velocity.block(), [&](int k, int j) {
    const Real* u = velocity.row(k, j, east).data;
    const Real* v = velocity.row(k, j, north).data;
    const double arm = mass(k, j) * shell_.radius[k];
    const double axial = arm * shell_.cosine[j];
    const double equatorial = arm * shell_.sine[j];
    for (std::size_t i = 0; i < zonal.size(); ++i) {
      zonal[i] += axial * u[i], tilted[i] += equatorial * u[i], polar[i] += arm * v[i];
    }
  });
  std::array<double, 3> sums{};
  for (int i = 0; i < mesh_.longitudes; ++i) {
    sums[0] += polar[i] * sine[i] - tilted[i] * cosine[i];
    sums[1] -= polar[i] * cosine[i] + tilted[i] * sine[i];
    sums[2] += zonal[i];
  }
  ranks_.sum(sums);
  return sums;
}

template <class Real>
void AngularMomentumKeeper<Real>::restore(Field<Real>& velocity, double angle) {
  target = {target[0] * std::cos(angle) + target[1] * std::sin(angle),
            target[1] * std::cos(angle) - target[0] * std::sin(angle), target[2]};
  std::array<double, 3> spin = measure(velocity);
  for (int axis = 0; axis < 3; ++axis) spin[axis] = (target[axis] - spin[axis]) / inertia_[axis];

  const auto cosine = harmonics_.row(0, 0, 0);
  const auto sine = harmonics_.row(0, 0, 1);
  const Block rows = velocity.block().widened(mpdata::halo_width).within(turned_);
  for_each_row(rows, [&](int k, int j) {
    const VectorRow<Real> row(velocity, k, j);
    const Pack<Real> x = splat<Real>(spin[0] * shell_.radius[k]);
    const Pack<Real> y = splat<Real>(spin[1] * shell_.radius[k]);
    const Pack<Real> z = splat<Real>(spin[2] * shell_.radius[k] * shell_.cosine[j]);
    const Pack<Real> height = splat<Real>(shell_.sine[j]);
    for_each_pack<Real>(rows.longitudes, [&](int i) {
      row.u.set(i, row.u[i] + (z - height * (x * cosine[i] + y * sine[i])));
      row.v.set(i, row.v[i] + (x * sine[i] - y * cosine[i]));
    });
    row.u.wrap(rows.longitudes), row.v.wrap(rows.longitudes);
  });
}

template class AngularMomentumKeeper<float>;
template class AngularMomentumKeeper<double>;

}  // namespace stiles
