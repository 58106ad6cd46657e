// The closure that would cause a run's losses, from its budgets by bands of orders.
#pragma once

#include <span>
#include <vector>

#include "analysis/terms.hpp"
#include "core/grid.hpp"
#include "physics/dissipation_law.hpp"

namespace stiles {

inline constexpr Range mean_band{0, 1}, eddy_bands{1, order_bands};

/// The budget of a scalar, or of one part of a vector, over a window.
struct PartBudget {
  BandMeans means;
  SpectralShape shape;
  std::vector<double> radius;
  std::vector<double> capacity;  ///< r² times whatever else weighs a sphere in the conserved sum
  /// Whether the run keeps the walls' conditions of explicit diffusion. If not, the unit terms hold
  /// a flux through the walls that no twin would have.
  bool keeps_walls = false;

  /// What diffusion by this law would take, on (band, radius, degree).
  SpectralMap loss_by(const DissipationLaw& law) const;
  /// Over some bands and radii, and all degrees but the lowest and the highest.
  double sum(const SpectralMap& map, Range bands, Range radii) const;
};

/// The one coefficient that would cause the loss of all `parts` there.
double uniform_coefficient(std::span<const PartBudget> parts, Range bands, Range radii);

/// With no values yet: a few of those radii, and of the degrees below the highest.
ClosureTable closure_nodes(const PartBudget& part, Range radii);

struct ClosureValues {
  std::vector<double> values;  ///< as those of a ClosureTable; none is negative
  /// For each band, at how many of the table's degrees its loss is too uncertain. It then takes the
  /// mean rate of all orders above 0.
  std::array<int, order_bands> fallbacks{};
};

/// For a `loss` on (band, radius, degree), from the cells on some `radii`, from the `first_degree`
/// on.
ClosureValues fit_closure(const PartBudget& part, const SpectralMap& loss,
                          const ClosureTable& nodes, Range radii, int first_degree);

}  // namespace stiles
