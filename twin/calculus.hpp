// Radial differential operators, written as on paper. The product rule expands them at each node,
// and only then do differences replace derivatives, so that the stencils stay compact.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "twin/profiles.hpp"

namespace stiles::twin {

inline constexpr int taylor_terms = 5;

/// A function of radius near one node, as its Taylor coefficients.
struct Taylor {
  std::array<double, taylor_terms> terms{};

  Taylor(double constant = 0) : terms{constant} {}
  double value() const { return terms[0]; }
};

Taylor operator+(const Taylor& a, const Taylor& b);
Taylor operator*(const Taylor& a, const Taylor& b);
Taylor operator/(const Taylor& a, const Taylor& b);
Taylor d_dr(const Taylor& a);

/// Σ coefficients[n] dⁿf/drⁿ near one node, for an unknown f.
struct Linear {
  std::array<Taylor, taylor_terms> coefficients{};

  static Linear unknown() { return {{Taylor(1)}}; }
};

Linear operator+(const Linear& a, const Linear& b);
Linear operator-(const Linear& a, const Linear& b);
Linear operator*(const Taylor& factor, const Linear& a);
Linear operator/(const Linear& a, const Taylor& divisor);
Linear d_dr(const Linear& a);

/// Expands functions about node k, from their values at points close by and between the walls.
class Expansion {
 public:
  /// The points divide the two cells around it into so many `intervals`.
  Expansion(std::span<const double> radii, int k, int intervals);

  Taylor operator()(const std::function<double(double)>& function) const;

 private:
  double radius_;
  std::vector<double> points_;
  std::array<std::vector<double>, taylor_terms> weights_;
};

/// Gives an operator at node k.
using RadialOperator = std::function<Linear(int k)>;

/// What must vanish at the inner and at the outer wall. An empty one sets no condition.
struct WallConditions {
  RadialOperator inner, outer;
  /// Where a centre takes the inner wall's place: 1 for an even unknown, and −1 for an odd one.
  int parity = 0;
};

/// Finite differences over `width` points. A wall's condition fixes a ghost point beyond it; the
/// equation itself then holds up to that wall. Beyond a centre, the ghosts mirror the nodes.
class Differences {
 public:
  Differences(std::span<const double> radii, int width, const WallConditions& walls = {});

  BandMatrix matrix(const RadialOperator& formula) const;
  const BandMatrix& slope() const { return derivatives_[1]; }

 private:
  BandRow row_of(const RadialOperator& formula, int k) const;

  std::array<BandMatrix, taylor_terms> derivatives_;
};

}  // namespace stiles::twin
