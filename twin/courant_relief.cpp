#include "twin/courant_relief.hpp"

#include <algorithm>
#include <cmath>

namespace stiles::twin {
namespace {

/// The aim for ω dt, in the degree and the unknown where it is largest. The scheme is stable up to
/// 0.77. What grows beyond that turns by a quarter of a cycle in each step, and so reaches this
/// aim while it has under 1% of the square of that degree's terms.
constexpr double aimed_phase = 0.4;
constexpr double greatest_relief = 3;
/// The factor moves by this power of the misfit, so that a single step cannot upset it.
constexpr double response = 0.1;
/// Terms whose square is below this share of the strongest degree's may be round-off.
constexpr double faint = 1e-10;

}  // namespace

void CourantRelief::adapt(std::span<Degree> degrees, Layout layout, const Shares& shares,
                          const StepControl& control) {
  std::vector<double> strongest(layout.unknowns());
  for (Degree& degree : degrees) {
    for (int n = 0; n < layout.unknowns(); ++n) {
      strongest[n] = std::max(strongest[n], degree.unknown(n).roughness.terms);
    }
  }
  shares.ranks.max(strongest);
  double ratio = 0;  // (ω dt)⁴
  for (Degree& degree : degrees) {
    for (int n = 0; n < layout.unknowns(); ++n) {
      const auto [terms, bend] = degree.unknown(n).roughness;
      if (strongest[n] > 0) ratio = std::max(ratio, bend / (terms + faint * strongest[n]));
    }
  }
  const double phase = std::max(std::sqrt(std::sqrt(shares.ranks.max(ratio))), aimed_phase / 1.5);
  // A factor that the step does not use has not been put to the test, and lapses.
  const double misfit = std::min(aimed_phase / phase, control.is_near_limit() ? never : 0.9);
  factor = std::clamp(factor * std::pow(misfit, response), 1.0, greatest_relief);
}

}  // namespace stiles::twin
