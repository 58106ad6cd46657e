// The budget of the magnetic energy in one snapshot, and the Lorentz force.
#pragma once

#include "analysis/latitude_products.hpp"
#include "analysis/nonlinear.hpp"
#include "analysis/terms.hpp"
#include "spectral/radial.hpp"

namespace stiles {

class MagneticBudget {
 public:
  MagneticBudget(std::vector<double> radius, Truncation truncation);

  /// The residual is the right-hand side.
  void evaluate(const HarmonicState& state, NonlinearTerms& products, LatitudeProducts& by_latitude,
                BudgetTerms& budget);
  /// (∇ × B) × B on all spheres, of the state that was evaluated last.
  const HarmonicVector& current_cross_field() const { return product_; }

 private:
  const HarmonicVector& field_with_flow(const HarmonicState& state, NonlinearTerms& products);
  void curl(const HarmonicVector& vector, HarmonicVector& result) const;
  void curl_twice(const HarmonicVector& vector, HarmonicVector& result) const;
  /// Adds factor × ∮ a·b dΩ, for each set, radius and degree, and `by_band` to the `budget`.
  void add_products(double factor, const HarmonicVector& a, const HarmonicVector& b,
                    SpectralMap& map, SpectralMap BandTerms::* by_band, BudgetTerms& budget) const;
  /// Calls `work(radius index, degree, order, index in a field)`.
  template <class Work>
  void for_each_coefficient(Work work) const;

  std::vector<double> radius_;
  Truncation truncation_;
  RadialDerivative first_, second_;
  HarmonicVector advanced_, product_, derivative_;
};

}  // namespace stiles
