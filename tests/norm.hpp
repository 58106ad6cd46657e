// The one maximum of the tests. std::max(worst, NaN) is `worst`, and would let a NaN pass.
#pragma once

#include <cmath>
#include <complex>
#include <limits>

namespace stiles::testing {

/// The greater of two values, or NaN if either is.
inline double greater(double a, double b) { return std::isnan(a) || a > b ? a : b; }

/// The largest magnitude so far. After one NaN it stays NaN, which fails any comparison.
class MaxNorm {
 public:
  void add(std::complex<double> error) { most_ = greater(most_, std::sqrt(std::norm(error))); }
  void add(double error) { most_ = greater(most_, std::abs(error)); }
  double value() const { return most_; }

 private:
  double most_ = 0;
};

template <class Values>
double max_norm(const Values& values) {
  MaxNorm norm;
  for (const auto value : values) norm.add(value);
  return norm.value();
}

/// NaN if the sizes differ.
template <class Values>
double max_difference(const Values& found, const Values& expected) {
  if (found.size() != expected.size()) return std::numeric_limits<double>::quiet_NaN();
  MaxNorm norm;
  for (std::size_t n = 0; n < found.size(); ++n) norm.add(found[n] - expected[n]);
  return norm.value();
}

}  // namespace stiles::testing
