// The discrete shell: its metric, and the gradient and divergence on it.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "core/halo.hpp"

namespace stiles {

/// The components of a velocity field: eastward, northward and upward.
enum Component { east, north, up };

template <class Real>
struct Vector {
  Pack<Real> u, v, w;

  Vector operator+(const Vector& other) const { return {u + other.u, v + other.v, w + other.w}; }
  Vector operator-(const Vector& other) const { return {u - other.u, v - other.v, w - other.w}; }
};

/// One row of the first three components of a field.
template <class Value>
struct VectorRow {
  using Real = std::remove_const_t<Value>;

  template <class AnyField>
  VectorRow(AnyField& field, int k, int j)
      : u(field.row(k, j, east)), v(field.row(k, j, north)), w(field.row(k, j, up)) {}
  Vector<Real> operator[](int i) const { return {u[i], v[i], w[i]}; }
  void set(int i, const Vector<Real>& values) const {
    u.set(i, values.u), v.set(i, values.v), w.set(i, values.w);
  }

  Row<Value> u, v, w;
};

/// A uniform mesh with a density. Lengths are in units of the outer radius and density in units
/// of the first, which keeps G near 1 and its products within single precision.
struct Shell {
  Shell(const Mesh& mesh, const std::vector<double>& densities);

  double g(int k, int j) const { return density[k] * radius[k] * radius[k] * cosine[j]; }
  bool is_wall(int k) const { return k == 0 || k == grid.radius - 1; }

  /// A node's velocity in cm/s, times `weight`, is G times its Courant number per second.
  struct FluxNode {
    int k;
    int j;
    double weight;
  };
  /// For k and j up to one beyond the shell, where the node is that whose flux cancels the flow
  /// through the wall or pole. A face's flux is the mean of those of its two nodes.
  FluxNode flux_node(Component direction, int k, int j) const {
    double sign = 1;
    if (k < 0 || k >= grid.radius) k = k < 0 ? 1 : grid.radius - 2, sign = -1;
    if (j < 0 || j >= grid.latitude) j = j < 0 ? 0 : grid.latitude - 1, sign = -1;
    return {k, j, sign * g(k, j) * inverse_spacing(direction, k, j)};
  }
  /// One over the distance between nodes, in 1/cm.
  double inverse_spacing(Component direction, int k, int j) const {
    if (direction == up) return per_radial_step;
    return inverse_radius[k] * (direction == north ? per_latitude_step : per_zonal_step[j]);
  }

  GridSize grid;
  double length;                       ///< the unit of `radius`, in cm
  std::vector<double> radius;          ///< scaled
  std::vector<double> density;         ///< scaled
  std::vector<double> inverse_radius;  ///< 1/cm
  std::vector<double> cosine;
  std::vector<double> sine;
  std::vector<double> per_zonal_step;  ///< 1/(Δλ cos(latitude))
  double per_latitude_step;            ///< 1/radian
  double per_radial_step;              ///< 1/cm
};

/// The centred gradient along one row of a scalar with ghosts, times `factor`.
template <class Real>
class Gradient {
 public:
  Gradient(const Shell& shell, const Field<Real>& scalar, int k, int j, double factor)
      : centre_(scalar.row(k, j)),
        south_(scalar.row(k, j - 1)),
        north_(scalar.row(k, j + 1)),
        below_(scalar.row(k - 1, j)),
        above_(scalar.row(k + 1, j)),
        weight_{splat<Real>(factor / 2 * shell.inverse_spacing(east, k, j)),
                splat<Real>(factor / 2 * shell.inverse_spacing(north, k, j)),
                splat<Real>(factor / 2 * shell.inverse_spacing(up, k, j))} {
    if (shell.grid.longitude % 4 != 0 && (j == 0 || j == shell.grid.latitude - 1)) {
      polar_term_ = weight_.v * shortest_wave(shell.grid.longitude) * splat<Real>(j == 0 ? -2 : 2);
    }
  }

  Vector<Real> operator[](int i) const {
    return {weight_.u * (centre_[i + 1] - centre_[i - 1]),
            weight_.v * (north_[i] - south_[i]) + polar_term_, weight_.w * (above_[i] - below_[i])};
  }

 private:
  /// The part of the row with m = N/2. Where N/2 is odd, half a turn flips it, and the pressure
  /// operator would gain a null vector whose divergence no gradient can remove. So the polar term
  /// carries that one wave across the pole unflipped.
  Pack<Real> shortest_wave(int count) const {
    Real sum = 0;
    for (int i = 0; i < count; i += 2) sum += centre_.data[i] - centre_.data[i + 1];
    std::array<Real, lanes<Real>> wave{};
    for (int i = 0; i < lanes<Real>; ++i)
      wave[i] = (i % 2 == 0 ? sum : -sum) / static_cast<Real>(count);
    return Row<Real>{wave.data()}[0];
  }

  Row<const Real> centre_, south_, north_, below_, above_;
  Vector<Real> weight_;
  Pack<Real> polar_term_ = splat<Real>(0);
};

/// div(ρu)/ρ from the face fluxes along one row of a velocity field, times `factor`.
template <class Real>
class Divergence {
 public:
  Divergence(const Shell& shell, const Field<Real>& velocity, int k, int j, double factor) {
    const double scale = factor / (2 * shell.g(k, j));
    const auto term = [&](Component direction, int dk, int dj) {
      const Shell::FluxNode node = shell.flux_node(direction, k + dk, j + dj);
      return Term{velocity.row(node.k, node.j, direction), splat<Real>(scale * node.weight)};
    };
    zonal_ = term(east, 0, 0);
    south_ = term(north, 0, -1);
    north_ = term(north, 0, 1);
    below_ = term(up, -1, 0);
    above_ = term(up, 1, 0);
  }

  Pack<Real> operator[](int i) const {
    return zonal_.weight * (zonal_.row[i + 1] - zonal_.row[i - 1]) + (north_[i] - south_[i]) +
           (above_[i] - below_[i]);
  }

 private:
  struct Term {
    Row<const Real> row;
    Pack<Real> weight;

    Pack<Real> operator[](int i) const { return weight * row[i]; }
  };
  Term zonal_, south_, north_, below_, above_;
};

/// Calls `make_row(k, j)` on a block and on the ghosts that its divergence needs, and
/// `use_row(k, j)` on the block as soon as a row's neighbours are made, while they are in cache.
template <class Make, class Use>
void sweep_with_neighbours(GridSize grid, Block block, Make make_row, Use use_row) {
  Block made = block.widened(1);
  made.latitude = made.latitude.within({0, grid.latitude});
  for_each_row(made, [&](int k, int j) {
    if (k >= 0 && k < grid.radius) make_row(k, j);
    if (block.contains(k - 1, j)) use_row(k - 1, j);
  });
}

}  // namespace stiles
