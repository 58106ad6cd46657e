#include "physics/curves.hpp"

#include <algorithm>
#include <array>

namespace stiles {
namespace {

constexpr int spline_degree = 5;

/// The B-splines that do not vanish at a point; the first of them has the number `first`.
struct LocalBasis {
  int first;
  std::array<double, spline_degree + 1> values{1};
};

/// By the recurrence of Cox and de Boor.
LocalBasis basis_at(const std::vector<double>& knots, int degree, double x) {
  const auto inner =
      std::span(knots).subspan(spline_degree + 1, knots.size() - 2 * (spline_degree + 1));
  const int piece =
      spline_degree + static_cast<int>(std::ranges::upper_bound(inner, x) - inner.begin());
  LocalBasis basis{piece - degree};
  for (int order = 1; order <= degree; ++order) {
    double carried = 0;
    for (int n = 0; n < order; ++n) {
      const double right = knots[piece + n + 1] - x;
      const double left = x - knots[piece + n + 1 - order];
      const double share = basis.values[n] / (right + left);
      basis.values[n] = carried + right * share;
      carried = left * share;
    }
    basis.values[order] = carried;
  }
  return basis;
}

/// In place, for a banded matrix that is positive definite and so needs no pivoting.
void solve_normal_equations(std::vector<std::vector<double>>& matrix, std::vector<double>& side) {
  const int count = static_cast<int>(side.size());
  const auto band_end = [&](int n) { return std::min(count, n + spline_degree + 1); };
  for (int n = 0; n < count; ++n) {
    for (int row = n + 1; row < band_end(n); ++row) {
      const double factor = matrix[row][n] / matrix[n][n];
      for (int m = n; m < band_end(n); ++m) matrix[row][m] -= factor * matrix[n][m];
      side[row] -= factor * side[n];
    }
  }
  for (int n = count; n-- > 0;) {
    for (int m = n + 1; m < band_end(n); ++m) side[n] -= matrix[n][m] * side[m];
    side[n] /= matrix[n][n];
  }
}

}  // namespace

Spline::Spline(std::span<const double> nodes, std::span<const double> x, std::span<const double> y)
    : coefficients_(nodes.size()) {
  // The two nodes beside each end are no knots, which leaves one coefficient for each node.
  const auto inner = nodes.subspan(3, nodes.size() - fewest_nodes);
  knots_.assign(nodes.size() + spline_degree + 1, nodes.back());
  std::ranges::copy(inner, std::fill_n(knots_.begin(), spline_degree + 1, nodes.front()));

  std::vector matrix(nodes.size(), coefficients_);
  for (std::size_t point = 0; point < x.size(); ++point) {
    const auto [first, values] = basis_at(knots_, spline_degree, x[point]);
    for (int n = 0; n <= spline_degree; ++n) {
      coefficients_[first + n] += values[n] * y[point];
      for (int m = 0; m <= spline_degree; ++m)
        matrix[first + n][first + m] += values[n] * values[m];
    }
  }
  solve_normal_equations(matrix, coefficients_);
}

double Spline::operator()(double x) const {
  const auto [first, values] = basis_at(knots_, spline_degree, x);
  double sum = 0;
  for (int n = 0; n <= spline_degree; ++n) sum += coefficients_[first + n] * values[n];
  return sum;
}

double Spline::slope(double x) const {
  const auto [first, values] = basis_at(knots_, spline_degree - 1, x);
  double sum = 0;
  for (int n = first; n < first + spline_degree; ++n) {
    sum += (coefficients_[n] - coefficients_[n - 1]) / (knots_[n + spline_degree] - knots_[n]) *
           values[n - first];
  }
  return spline_degree * sum;
}

MonotoneCubic::MonotoneCubic(std::vector<double> nodes, std::vector<double> values)
    : nodes_(std::move(nodes)), values_(std::move(values)), slopes_(nodes_.size()) {
  const auto length = [&](std::size_t n) { return nodes_[n + 1] - nodes_[n]; };
  const auto secant = [&](std::size_t n) { return (values_[n + 1] - values_[n]) / length(n); };
  slopes_.front() = secant(0);
  slopes_.back() = secant(nodes_.size() - 2);
  for (std::size_t n = 1; n + 1 < nodes_.size(); ++n) {
    if (secant(n - 1) * secant(n) <= 0) continue;
    // A weighted harmonic mean is at most three times the lesser secant, which rules out overshoot.
    const double before = length(n - 1) + 2 * length(n);
    const double after = 2 * length(n - 1) + length(n);
    slopes_[n] = (before + after) / (before / secant(n - 1) + after / secant(n));
  }
}

double MonotoneCubic::operator()(double x) const {
  const auto n = std::upper_bound(nodes_.begin() + 1, nodes_.end() - 1, x) - nodes_.begin() - 1;
  const double length = nodes_[n + 1] - nodes_[n];
  const double t = std::clamp((x - nodes_[n]) / length, 0.0, 1.0);
  const double s = 1 - t;
  return s * s * ((1 + 2 * t) * values_[n] + t * length * slopes_[n]) +
         t * t * ((1 + 2 * s) * values_[n + 1] - s * length * slopes_[n + 1]);
}

}  // namespace stiles
