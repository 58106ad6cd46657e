// The gradient and the divergence on the shell, along one row.
#pragma once

#include "elliptic/shell.hpp"

namespace stiles {

/// The centred gradient of a scalar with ghosts, times `factor`.
template <class Real, class Stored = Real>
class Gradient {
 public:
  Gradient(const Shell& shell, const Field<Stored>& scalar, int k, int j, double factor)
      : centre_(scalar.row(k, j)),
        south_(scalar.row(k, j - 1)),
        north_(scalar.row(k, j + 1)),
        below_(scalar.row(k - 1, j)),
        above_(scalar.row(k + 1, j)),
        weight_{splat<Real>(factor / 2 * shell.inverse_spacing(east, k, j)),
                splat<Real>(factor / 2 * shell.inverse_spacing(north, k, j)),
                splat<Real>(factor / 2 * shell.inverse_spacing(up, k, j))} {
    if (shell.whole_circle() % 4 != 0 && (j == 0 || j == shell.grid.latitude - 1)) {
      polar_term_ = weight_.v * shortest_wave(shell.grid.longitude) * splat<Real>(j == 0 ? -2 : 2);
    }
  }

  Vector<Real> operator[](int i) const {
    const auto difference = [i](Row<const Stored> high, Row<const Stored> low) {
      return high.template as<Real>(i) - low.template as<Real>(i);
    };
    return {weight_.u * difference(centre_ + 1, centre_ + -1),
            weight_.v * difference(north_, south_) + polar_term_,
            weight_.w * difference(above_, below_)};
  }

 private:
  /// The part of the row with m = N/2. Where N/2 is odd, half a turn flips it, and the pressure
  /// operator would gain a null vector whose divergence no gradient can remove. So the polar term
  /// carries that one wave across the pole unflipped.
  Pack<Real> shortest_wave(int count) const {
    double sum = 0;
    for (int i = 0; i < count; i += 2) sum += 1.0 * centre_.data[i] - centre_.data[i + 1];
    std::array<Real, lanes<Real>> wave{};
    for (int i = 0; i < lanes<Real>; ++i)
      wave[i] = static_cast<Real>((i % 2 == 0 ? sum : -sum) / count);
    return Row<Real>{wave.data()}[0];
  }

  Row<const Stored> centre_, south_, north_, below_, above_;
  Vector<Real> weight_;
  Pack<Real> polar_term_ = splat<Real>(0);
};

/// div(ρu)/ρ from the face fluxes of a velocity field, times `factor`.
template <class Real>
class Divergence {
 public:
  Divergence(const Shell& shell, const Field<Real>& velocity, int k, int j, double factor)
      : zonal_{velocity.row(k, j, east),
               splat<Real>(factor / 2 * shell.inverse_spacing(east, k, j))} {
    unrolled<2>([&](int side) {
      const Shell::Neighbour row = shell.meridional_neighbours[j][side];
      const Shell::Neighbour plane = shell.radial_neighbours[k][side];
      meridional_[side] = {velocity.row(k, row.index, north),
                           splat<Real>(factor * shell.inverse_radius[k] * row.weight)};
      radial_[side] = {velocity.row(plane.index, j, up), splat<Real>(factor * plane.weight)};
    });
  }

  Pack<Real> operator[](int i) const {
    return zonal_.weight * (zonal_.row[i + 1] - zonal_.row[i - 1]) +
           (meridional_[0][i] + meridional_[1][i]) + (radial_[0][i] + radial_[1][i]);
  }

 private:
  struct Term {
    Row<const Real> row;
    Pack<Real> weight;

    Pack<Real> operator[](int i) const { return weight * row[i]; }
  };
  Term zonal_;
  std::array<Term, 2> meridional_, radial_;
};

/// Calls `make_row(k, j)` on the rows of `made`, and `use_row(k, j)` on those of a block inside it
/// as soon as a row's neighbours are made, while they are in cache.
template <class Make, class Use>
void sweep_with_neighbours(Block made, Block block, Make make_row, Use use_row) {
  for (int k = made.radius.begin; k <= made.radius.end; ++k) {
    for (int j = made.latitude.begin; j < made.latitude.end; ++j) {
      if (k < made.radius.end) make_row(k, j);
      if (block.contains(k - 1, j)) use_row(k - 1, j);
    }
  }
}

}  // namespace stiles
