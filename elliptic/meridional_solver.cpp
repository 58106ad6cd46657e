#include "elliptic/meridional_solver.hpp"

namespace stiles {

MeridionalSolver::MeridionalSolver(const Shell& shell, Range wavenumbers, int columns)
    : columns_(columns),
      bands_(shell.grid.latitude),
      zonal_symbol_(columns, -1),
      parity_(columns, 1),
      factors_(std::size_t{2} * shell.grid.latitude * columns),
      zeros_(columns) {
  const int count = shell.grid.latitude;
  for (int j = 0; j < count; ++j) {
    bands_[j].zonal = static_cast<float>(std::pow(shell.per_zonal_step[j], 2));
    for (const int side : {-1, 1}) {
      const Shell::FluxNode node = shell.flux_node(north, 0, j + side);
      const double weight = side * node.weight / shell.g(0, j) * shell.per_latitude_step /
                            (4 * shell.inverse_radius[0]);
      for (const int step : {-1, 1}) {
        const Image image = meridional_image(node.j + step, count, Ends::closed, Kind::scalar);
        auto& band = image.mirrored ? bands_[j].polar : bands_[j].plain;
        band[image.index - j + 2] += static_cast<float>(step * weight);
      }
    }
  }
  for (int column = 0; column < 2 * wavenumbers.size(); ++column) {
    const int m = wavenumbers.begin + column / 2;
    const bool shortest = 2 * m == shell.grid.longitude;  // It never flips; see Gradient.
    const double sine = shortest ? 0 : std::sin(2 * std::numbers::pi * m / shell.grid.longitude);
    zonal_symbol_[column] = static_cast<float>(-sine * sine);
    parity_[column] = m % 2 == 0 || shortest ? 1 : -1;
  }
}

[[gnu::flatten]] void MeridionalSolver::solve(float radial_eigenvalue,
                                              std::span<float* const> rows) {
  using Values = Pack<float>;
  const int count = static_cast<int>(rows.size());
  const int columns = columns_;
  const auto x = [&](int j) { return Row<float>{j >= 0 && j < count ? rows[j] : zeros_.data()}; };
  // Elimination leaves x_j = z_j − p_j x_{j+1} − q_j x_{j+2}, with z in the place of x.
  const auto factor = [&](int j, int which) {
    return Row<float>{j >= 0 ? &factors_[std::size_t{1} * (2 * j + which) * columns]
                             : zeros_.data()};
  };
  const Row<float> symbol{zonal_symbol_.data()};
  const Row<float> parity{parity_.data()};
  const Values zero = splat<float>(0);
  for (int j = 0; j < count; ++j) {
    const Bands row = bands_[j];
    const bool pinned = j == count - 1 && radial_eigenvalue == 0;
    const std::array z{x(j), x(j - 1), x(j - 2)};
    const std::array p{factor(j, 0), factor(j - 1, 0), factor(j - 2, 0)};
    const std::array q{factor(j, 1), factor(j - 1, 1), factor(j - 2, 1)};
    for_each_pack<float>(columns, [=](int i) {
      const auto band = [&](int n) { return parity[i] * row.polar[n] + row.plain[n]; };
      const Values far(row.plain[0]);
      const Values near = band(1) - far * p[2][i];
      const Values pivot =
          band(2) + (symbol[i] * row.zonal + radial_eigenvalue) - far * q[2][i] - near * p[1][i];
      Values inverse = splat<float>(1) / pivot;
      if (pinned) inverse = select(symbol[i] == zero, zero, inverse);
      p[0].set(i, (band(3) - near * q[1][i]) * inverse);
      q[0].set(i, inverse * row.plain[4]);
      z[0].set(i, (z[0][i] - far * z[2][i] - near * z[1][i]) * inverse);
    });
  }
  for (int j = count - 2; j >= 0; --j) {
    const std::array z{x(j), x(j + 1), x(j + 2)};
    for_each_pack<float>(columns, [z, p = factor(j, 0), q = factor(j, 1)](int i) {
      z[0].set(i, z[0][i] - p[i] * z[1][i] - q[i] * z[2][i]);
    });
  }
}

}  // namespace stiles
