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

/// A mesh from uniform_mesh or mesh_on_radii, or one sector of it, with a density. Lengths are in
/// units of the outer radius and density in units of the first, which keeps G near 1 and its
/// products within single precision.
struct Shell {
  Shell(const Mesh& mesh, const std::vector<double>& densities, int sectors = 1);

  double cell_mass(int k, int j) const { return column[k] * cosine[j]; }
  /// The nodes around the axis, in all sectors.
  int whole_circle() const { return grid.longitude * symmetry; }
  int half_turn() const { return stiles::half_turn(grid.longitude, symmetry); }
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
    return {k, j, sign * cell_mass(k, j) * inverse_spacing(direction, k, j)};
  }
  /// One over the distance between nodes, in 1/cm.
  double inverse_spacing(Component direction, int k, int j) const {
    if (direction == up) return per_thickness[k];
    return inverse_radius[k] * (direction == north ? per_latitude_step : per_zonal_step[j]);
  }

  /// A node whose velocity enters the divergence at the next one, and its share in that.
  struct Neighbour {
    int index;
    double weight;
  };

  GridSize grid;                       ///< of one sector
  int symmetry;                        ///< the count of sectors
  double length;                       ///< the unit of `radius`, in cm
  std::vector<double> radius;          ///< scaled
  std::vector<double> density;         ///< scaled
  std::vector<double> inverse_radius;  ///< 1/cm
  std::vector<double> cosine;
  std::vector<double> sine;
  std::vector<double> per_zonal_step;  ///< 1/(Δλ cos(latitude))
  double per_latitude_step;            ///< 1/radian
  double per_radial_step;              ///< of even radii, in 1/cm
  /// From node k − 1 to node k, in even steps. The walls mirror the first and the last.
  std::vector<double> gap;
  std::vector<double> thickness;      ///< the mean of a node's two gaps
  std::vector<double> per_thickness;  ///< 1/cm
  std::vector<double> column;         ///< G over the cosine: ρ̄r² × thickness
  std::vector<double> tangent;
  std::vector<std::array<Neighbour, 2>> radial_neighbours;      ///< weights in 1/cm
  std::vector<std::array<Neighbour, 2>> meridional_neighbours;  ///< weights in 1/radian
};

}  // namespace stiles
