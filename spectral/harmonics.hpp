// Which spherical harmonics a field has, and the latitudes on which they are orthogonal.
//
// Y_lm is orthonormal on the unit sphere, with the Condon–Shortley phase. Only m ≥ 0 is stored:
//   f = Σ a_l0 Y_l0 + 2 Re Σ_{m>0} a_lm Y_lm,   ∮ f² dΩ = Σ multiplicity(m) |a_lm|².
// A horizontal vector has spheroidal and toroidal coefficients, with ∇₁ = r∇:
//   v = Σ s ∇₁Y + t ∇₁Y × r̂,   ∮ v² dΩ = Σ multiplicity(m) l(l + 1)(|s|² + |t|²),
// so that ∇₁·v has the coefficients −l(l + 1) s, and r̂·∇₁×v has l(l + 1) t.
#pragma once

#include <cmath>
#include <complex>
#include <vector>

namespace stiles {

using Complex = std::complex<double>;

/// Degrees up to `max_degree`, and the orders among them that are multiples of `symmetry`.
struct Truncation {
  int max_degree = 0;
  int symmetry = 1;

  /// How many orders a degree has.
  int orders(int degree) const { return degree / symmetry + 1; }
  int orders() const { return orders(max_degree); }
  /// Modes are stored order by order, with degrees ascending.
  int index(int degree, int order) const {
    const int before = order / symmetry;
    return before * (max_degree + 1) - order * (before - 1) / 2 + degree - order;
  }
  int modes() const { return index(max_degree, (orders() - 1) * symmetry) + 1; }
};

/// Calls `work(order, start)` for each order, with the index of its first mode.
template <class Work>
void for_each_order(Truncation truncation, Work work) {
  for (int order = 0; order <= truncation.max_degree; order += truncation.symmetry) {
    work(order, truncation.index(order, order));
  }
}

/// Calls `work(degree, order, index)` for each mode, in the order of storage.
template <class Work>
void for_each_mode(Truncation truncation, Work work) {
  for_each_order(truncation, [&](int order, int start) {
    for (int l = order; l <= truncation.max_degree; ++l) work(l, order, start + l - order);
  });
}

inline double multiplicity(int order) { return order == 0 ? 1 : 2; }

/// ε in cos θ Y_l = ε_{l+1} Y_{l+1} + ε_l Y_{l−1}.
template <class Real = double>
Real degree_coupling(int degree, int order) {
  const Real l = degree;
  return degree <= order ? 0 : std::sqrt((l - order) * (l + order) / (4 * l * l - 1));
}

struct GaussLatitudes {
  explicit GaussLatitudes(int count);

  std::vector<double> latitude;  ///< radians north, ascending
  std::vector<double> weight;    ///< of an integral over sin(latitude)
};

}  // namespace stiles
