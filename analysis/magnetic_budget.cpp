// In gauss, with E = ∮ B² dΩ/8π:
//   dE/dt = ∮ B·∇×(u×B) dΩ/4π − η ∮ B·∇×∇×B dΩ/4π,
// and the flow gains ∮ u·(∇×B)×B dΩ/4π. With a prime for d/dr, the curl of the vector
// A r̂Y + B ∇₁Y + C ∇₁Y × r̂ has the parts L(L + 1) C/r, (rC)′/r and (A − (rB)′)/r.
#include "analysis/magnetic_budget.hpp"

#include <numbers>
#include <utility>

namespace stiles {
namespace {

/// Of r f, divided by r, from the values of f.
Complex scaled_derivative(const RadialDerivative& derivative, std::span<const double> radius,
                          const HarmonicField& field, int k, std::size_t n) {
  const std::size_t modes = field.size() / radius.size();
  const Range stencil = derivative.stencil(k);
  Complex sum = 0;
  for (int j = stencil.begin; j < stencil.end; ++j) {
    sum += derivative.weights(k)[j - stencil.begin] * radius[j] * field[n - k * modes + j * modes];
  }
  return sum / radius[k];
}

}  // namespace

MagneticBudget::MagneticBudget(std::vector<double> radius, Truncation truncation)
    : radius_(std::move(radius)),
      truncation_(truncation),
      first_(radius_, 1),
      second_(radius_, 2) {}

template <class Work>
void MagneticBudget::for_each_coefficient(Work work) const {
  const std::size_t modes = truncation_.modes();
  for (int k = 0; k < std::ssize(radius_); ++k) {
    for_each_mode(truncation_, [&](int l, int m, int mode) { work(k, l, m, k * modes + mode); });
  }
}

void MagneticBudget::evaluate(const HarmonicState& state, NonlinearTerms& products,
                              LatitudeProducts& by_latitude, BudgetTerms& budget) {
  constexpr double per_4_pi = std::numbers::inv_pi / 4;
  const auto add = [&](double factor, const HarmonicVector& a, const HarmonicVector& b,
                       SpectralMap& by_degree, SpectralMap BandTerms::* by_band,
                       SpectralMap& local) {
    add_products(factor, a, b, by_degree, by_band, budget);
    by_latitude.add(LatitudeProducts::parts_of(a), 0,
                    {{LatitudeProducts::parts_of(b), std::vector(radius_.size(), factor), local}});
  };
  const HarmonicVector& field = field_with_flow(state, products);
  // The solver's own field, since the change of its energy is what the budget must explain.
  add(per_4_pi / 2, state.field, state.field, budget.spectrum, &BandTerms::spectrum,
      budget.local.energy);
  for (BandTerms& part : budget.bands) {
    std::ranges::transform(part.spectrum, part.unit_closure.begin(),
                           [](double energy) { return -2 * energy; });
  }

  products.cross(state.flow, field, product_);
  curl(product_, derivative_);
  add(per_4_pi, field, derivative_, budget.advection, &BandTerms::residual, budget.local.residual);
  budget.residual = budget.advection;

  curl_twice(field, derivative_);
  add(-per_4_pi, field, derivative_, budget.unit_dissipation, &BandTerms::unit_dissipation,
      budget.local.unit_dissipation);

  // The gradient of η multiplies −r̂ × (∇×B).
  curl(field, derivative_);
  std::ranges::fill(product_.radial, 0);
  product_.spheroidal = derivative_.toroidal;
  std::ranges::transform(derivative_.spheroidal, product_.toroidal.begin(), std::negate());
  add_products(-per_4_pi, field, product_, budget.unit_gradient, &BandTerms::unit_gradient, budget);

  products.cross(derivative_, field, product_);
}

/// A field that lags the flow is brought up to it by its own induction.
const HarmonicVector& MagneticBudget::field_with_flow(const HarmonicState& state,
                                                      NonlinearTerms& products) {
  if (state.field_lag == 0) return state.field;
  products.cross(state.flow, state.field, product_);
  curl(product_, advanced_);
  for (const auto part : HarmonicVector::parts()) {
    std::ranges::transform(state.field.*part, advanced_.*part, (advanced_.*part).begin(),
                           [&](Complex old, Complex rate) { return old + state.field_lag * rate; });
  }
  return advanced_;
}

void MagneticBudget::curl(const HarmonicVector& vector, HarmonicVector& result) const {
  result.resize(vector.radial.size());
  for_each_coefficient([&](int k, int l, int, std::size_t n) {
    result.radial[n] = l * (l + 1.0) / radius_[k] * vector.toroidal[n];
    result.spheroidal[n] = scaled_derivative(first_, radius_, vector.toroidal, k, n);
    result.toroidal[n] =
        vector.radial[n] / radius_[k] - scaled_derivative(first_, radius_, vector.spheroidal, k, n);
  });
}

/// Two first derivatives in a row would be blind to the shortest waves along the radius.
void MagneticBudget::curl_twice(const HarmonicVector& vector, HarmonicVector& result) const {
  result.resize(vector.radial.size());
  for_each_coefficient([&](int k, int l, int, std::size_t n) {
    const double per_r = 1 / radius_[k];
    const double ll = l * (l + 1.0);
    const auto scaled = [&](const RadialDerivative& derivative, const HarmonicField& part) {
      return scaled_derivative(derivative, radius_, part, k, n);
    };
    const Complex radial_per_r = per_r * vector.radial[n];
    result.radial[n] = ll * per_r * (radial_per_r - scaled(first_, vector.spheroidal));
    result.spheroidal[n] =
        per_r * (scaled(first_, vector.radial) - radial_per_r) - scaled(second_, vector.spheroidal);
    result.toroidal[n] = ll * per_r * per_r * vector.toroidal[n] - scaled(second_, vector.toroidal);
  });
}

void MagneticBudget::add_products(double factor, const HarmonicVector& a, const HarmonicVector& b,
                                  SpectralMap& map, SpectralMap BandTerms::* by_band,
                                  BudgetTerms& budget) const {
  const SpectralShape shape{static_cast<int>(radius_.size()), truncation_.max_degree + 1};
  for_each_coefficient([&](int k, int l, int m, std::size_t n) {
    const ByPart parts = dot_products(a, n, b, n, l);
    map[shape.at(set_of(m), k, l)] += factor * multiplicity(m) * (parts[0] + parts[1]);
    budget.add_to_bands(by_band, shape.at(band_of(l, m), k, l), factor * multiplicity(m), parts);
  });
}

}  // namespace stiles
