#include "twin/calculus.hpp"

#include "spectral/radial.hpp"

namespace stiles::twin {

Taylor operator+(const Taylor& a, const Taylor& b) {
  Taylor sum;
  for (int n = 0; n < taylor_terms; ++n) sum.terms[n] = a.terms[n] + b.terms[n];
  return sum;
}

Taylor operator*(const Taylor& a, const Taylor& b) {
  Taylor product;
  for (int n = 0; n < taylor_terms; ++n) {
    for (int i = 0; i <= n; ++i) product.terms[n] += a.terms[i] * b.terms[n - i];
  }
  return product;
}

Taylor operator/(const Taylor& a, const Taylor& b) {
  Taylor quotient = a;
  for (int n = 0; n < taylor_terms; ++n) {
    for (int i = 0; i < n; ++i) quotient.terms[n] -= quotient.terms[i] * b.terms[n - i];
    quotient.terms[n] /= b.value();
  }
  return quotient;
}

Taylor d_dr(const Taylor& a) {
  Taylor slope;
  for (int n = 1; n < taylor_terms; ++n) slope.terms[n - 1] = n * a.terms[n];
  return slope;
}

Linear operator+(const Linear& a, const Linear& b) {
  Linear sum;
  for (int n = 0; n < taylor_terms; ++n)
    sum.coefficients[n] = a.coefficients[n] + b.coefficients[n];
  return sum;
}

Linear operator-(const Linear& a, const Linear& b) { return a + -1 * b; }

Linear operator*(const Taylor& factor, const Linear& a) {
  Linear product;
  for (int n = 0; n < taylor_terms; ++n) product.coefficients[n] = factor * a.coefficients[n];
  return product;
}

Linear operator/(const Linear& a, const Taylor& divisor) { return (1 / divisor) * a; }

Linear d_dr(const Linear& a) {
  Linear slope;
  for (int n = 0; n < taylor_terms; ++n) {
    slope.coefficients[n] = d_dr(a.coefficients[n]) + (n > 0 ? a.coefficients[n - 1] : 0);
  }
  return slope;
}

Expansion::Expansion(std::span<const double> radii, int k, int intervals) : radius_(radii[k]) {
  const Range near = stencil_around(k, 3, static_cast<int>(radii.size()));
  for (int n = 0; n <= intervals; ++n) {
    points_.push_back(std::lerp(radii[near.begin], radii[near.end - 1], 1.0 * n / intervals));
  }
  for (int n = 1; n < taylor_terms; ++n) weights_[n] = difference_weights(points_, radius_, n);
}

Taylor Expansion::operator()(const std::function<double(double)>& function) const {
  Taylor series(function(radius_));
  for (std::size_t i = 0; i < points_.size(); ++i) {
    double change = function(points_[i]) - series.value();
    for (int n = 1; n < taylor_terms; ++n) {
      change /= n;
      series.terms[n] += weights_[n][i] * change;
    }
  }
  return series;
}

Differences::Differences(std::span<const double> radii, int width, const WallConditions& walls) {
  const int count = static_cast<int>(radii.size());
  const int mirrored = walls.parity != 0 ? width / 2 : 0;
  const int ghosts = walls.inner ? 1 : mirrored;  // before the first node
  std::vector<double> points(radii.begin(), radii.end());
  if (walls.inner) points.insert(points.begin(), 2 * radii[0] - radii[1]);
  for (int k = 0; k < mirrored; ++k) points.insert(points.begin(), -radii[k]);
  if (walls.outer) points.push_back(2 * radii[count - 1] - radii[count - 2]);
  for (int k = 0; k < count; ++k) {
    const Range near = stencil_around(k + ghosts, width, static_cast<int>(points.size()));
    for (int n = 0; n < taylor_terms; ++n) {
      BandRow& row = derivatives_[n].emplace_back();
      row.columns = {near.begin - ghosts, near.end - ghosts};
      std::ranges::copy(
          difference_weights(std::span(points).subspan(near.begin, near.size()), radii[k], n),
          row.values.begin());
    }
  }

  // A row that reaches a ghost has the same columns as the condition at that wall.
  const BandRow bottom = walls.inner ? row_of(walls.inner, 0) : BandRow{};
  const BandRow top = walls.outer ? row_of(walls.outer, count - 1) : BandRow{};
  for (BandMatrix& derivative : derivatives_) {
    for (BandRow& row : derivative) {
      const bool inner = row.columns.begin < 0;
      if (!inner && row.columns.end <= count) continue;
      const BandRow& condition = inner ? bottom : top;
      const int ghost = inner ? -1 : count;
      BandRow folded{row.columns.within({0, count})};
      for (int n = folded.columns.begin; n < folded.columns.end; ++n) {
        if (inner && mirrored > 0) {
          folded[n] = row[n] + (row.columns.contains(-1 - n) ? walls.parity * row[-1 - n] : 0);
        } else {
          folded[n] = row[n] - row[ghost] * condition[n] / condition[ghost];
        }
      }
      row = folded;
    }
  }
}

BandRow Differences::row_of(const RadialOperator& formula, int k) const {
  BandRow row{slope()[k].columns};
  const Linear local = formula(k);
  for (int n = 0; n < taylor_terms; ++n) {
    for (int i = 0; i < BandRow::widest; ++i) {
      row.values[i] += local.coefficients[n].value() * derivatives_[n][k].values[i];
    }
  }
  return row;
}

BandMatrix Differences::matrix(const RadialOperator& formula) const {
  BandMatrix result;
  result.reserve(slope().size());
  for (int k = 0; k < std::ssize(slope()); ++k) result.push_back(row_of(formula, k));
  return result;
}

}  // namespace stiles::twin
