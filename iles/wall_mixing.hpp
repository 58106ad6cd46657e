// The walls of Strugarek et al. 2016: ∂(u/r)/∂r = ∂(v/r)/∂r = ∂S/∂r = 0.
#pragma once

#include "iles/flow_layout.hpp"

namespace stiles::iles {

/// Imposes them on component c, in row j of the planes k and k + 1, one of which is a wall. It
/// mixes the two cells, so that they keep their angular momentum, or their scalar.
template <class Real>
[[gnu::flatten]] void mix_at_wall(const Shell& shell, int k, int j, Field<Real>& flow, int c,
                                  Kind kind) {
  const auto mass = [&](int plane) {
    return shell.cell_mass(plane, j) * (shell.is_wall(plane) ? 0.5 : 1);
  };
  const auto arm = [&](int plane) { return kind == Kind::scalar ? 1 : shell.radius[plane]; };
  const double inertia = mass(k) * arm(k) * arm(k) + mass(k + 1) * arm(k + 1) * arm(k + 1);
  const auto share = [&](int plane) { return splat<Real>(mass(plane) * arm(plane) / inertia); };
  const Row<Real> lower = flow.row(k, j, c), upper = flow.row(k + 1, j, c);
  const std::array shares{share(k), share(k + 1)};
  const std::array arms{splat<Real>(arm(k)), splat<Real>(arm(k + 1))};
  for_each_pack<Real>(shell.grid.longitude, [&](int i) {
    const Pack<Real> common = shares[0] * lower[i] + shares[1] * upper[i];
    lower.set(i, arms[0] * common), upper.set(i, arms[1] * common);
  });
  lower.wrap(shell.grid.longitude), upper.wrap(shell.grid.longitude);
}

}  // namespace stiles::iles
