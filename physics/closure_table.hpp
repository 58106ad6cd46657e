// A closure: damping that depends on radius, degree and order, and follows the speed of the flow.
//
// A mode decays at the rate value × U/R. R is the star's radius, and U the rms speed of
// the flow in the mode's band of orders, at and beside its degree.
#pragma once

#include <span>
#include <vector>

namespace stiles {

inline constexpr int order_bands = 5;

/// Band 0 is m = 0. The others are the quarters of m/L, each with its upper end.
constexpr int band_of(int degree, int order) {
  return order == 0 ? 0 : 1 + ((order_bands - 1) * order - 1) / degree;
}

/// U from the mean squares of the velocity over the mass, both as [band][degree]. Each neighbouring
/// degree counts half, or the parity about the equator would show from degree to degree.
std::vector<double> band_speeds(std::span<const double> mean_squares);

/// A place between two neighbouring nodes of a table, or on its first or last node.
struct Between {
  Between(const std::vector<double>& nodes, double at);

  int lower, upper;
  double share = 0;  ///< of the upper one
};

/// A vector has both parts, and a scalar the first.
enum class VectorPart { poloidal, toroidal };

/// It is linear between its nodes, and constant beyond them.
struct ClosureTable {
  std::vector<double> radii;  ///< r/R
  std::vector<double> degrees;
  std::vector<double> values;    ///< as [band][radius][degree]; empty for no closure
  std::vector<double> toroidal;  ///< in their place for a toroidal part, unless it is empty
  double zonal = 1;              ///< the factor on the plain viscosity for the zonal flow

  bool is_empty() const { return values.empty(); }
  std::size_t size() const { return place(order_bands, 0, 0); }
  std::size_t place(int band, int row, int column) const {
    return (band * radii.size() + row) * degrees.size() + column;
  }
  double operator()(VectorPart part, int band, double fraction, int degree) const;
};

}  // namespace stiles
