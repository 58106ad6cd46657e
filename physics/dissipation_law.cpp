#include "physics/dissipation_law.hpp"

#include <algorithm>
#include <cmath>

#include "physics/curves.hpp"

namespace stiles {
namespace {

std::vector<double> column_of(const CoefficientTable& table, int degree) {
  const std::vector<double>& degrees = table.degrees;
  if (degrees.size() < 2) return table.values;
  const auto above = std::upper_bound(degrees.begin() + 1, degrees.end() - 1, degree);
  const double share = std::clamp((degree - above[-1]) / (*above - above[-1]), 0.0, 1.0);
  std::vector<double> column;
  for (std::size_t n = above - degrees.begin(); n < table.values.size(); n += degrees.size()) {
    column.push_back(std::lerp(table.values[n - 1], table.values[n], share));
  }
  return column;
}

std::function<double(double)> fit_of(const DissipationLaw& law, int degree) {
  if (law.table.radii.size() == 1)
    return [one = column_of(law.table, degree)](double) { return one[0]; };
  if (!law.table.values.empty())
    return MonotoneCubic(law.table.radii, column_of(law.table, degree));
  return [&law, degree](double fraction) {
    double shape = 0;
    for (auto term = law.polynomial.rbegin(); term != law.polynomial.rend(); ++term) {
      shape = shape * fraction + *term;
    }
    return law.value * (law.intercept + law.slope * degree) * shape;
  };
}

}  // namespace

// Section 4.3 of Strugarek et al. 2016. Its formula omits the factor s_l of the fit, without which
// the large scales would not have the value that its text gives them.
std::function<double(double)> DissipationLaw::at_degree(int degree) const {
  const auto step = [&](const Blend& blend, double without) {
    return blend.degree > 0 ? (1 + std::tanh((degree - blend.degree) / (0.1 * blend.degree))) / 2
                            : without;
  };
  return [this, fit = fit_of(*this, degree), large = step(large_scales, 1),
          small = step(small_scales, 0)](double fraction) {
    return std::lerp(std::lerp(large_scales.value, fit(fraction), large), small_scales.value,
                     small);
  };
}

}  // namespace stiles
