#include "analysis/closure_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/radial_inversion.hpp"
#include "analysis/statistics.hpp"
#include "spectral/radial.hpp"

namespace stiles {
namespace {

/// More would follow the noise of a window of usual length.
constexpr int most_nodes = 9;
/// Each pass scales the values by the ratio of the measured loss to theirs. The first gives means
/// around the nodes, and the others undo that blurring.
constexpr int passes = 8;
/// No value exceeds the mean of its profile by more. The losses on a wall are mostly of a layer
/// that a twin does not have, and their rates would shorten its step.
constexpr double steepest = 5;

/// Evenly spread, with both ends.
std::vector<int> spread_over(Range all) {
  const int count = std::min(most_nodes, (all.size() + 1) / 2);
  std::vector<int> chosen(count);
  for (int n = 0; n < count; ++n) {
    chosen[n] = all.begin + n * (all.size() - 1) / std::max(count - 1, 1);
  }
  return chosen;
}

/// Sums over the cells of a budget, each shared among the nodes of a table as the table weighs it.
class NodeSums {
 public:
  NodeSums(const PartBudget& part, const ClosureTable& nodes, Range radii, int first_degree)
      : part_(part),
        nodes_(nodes),
        cells_{radii, {first_degree, part.shape.degrees - 1}},
        thickness_(integration_weights(part.radius)) {}

  /// Of `value(band, k, l)`. With a `power` of 2 it sums the squares, as errors add.
  template <class Value>
  std::vector<double> operator()(Value value, int power = 1) const {
    std::vector<double> sums(nodes_.size());
    for_each_row(cells_, [&](int k, int l) {
      const Between row(nodes_.radii, part_.radius[k] / part_.radius.back());
      const Between column(nodes_.degrees, l);
      for (int band = 0; band < order_bands; ++band) {
        const double whole = thickness_[k] * part_.capacity[k] * value(band, k, l);
        for (const auto& [i, a] : {std::pair{row.lower, 1 - row.share}, {row.upper, row.share}}) {
          for (const auto& [j, b] :
               {std::pair{column.lower, 1 - column.share}, {column.upper, column.share}}) {
            sums[nodes_.place(band, i, j)] += std::pow(a * b * whole, power);
          }
        }
      }
    });
    return sums;
  }
  std::vector<double> of(const SpectralMap& map, int power = 1) const {
    return (*this)([&](int band, int k, int l) { return map[part_.shape.at(band, k, l)]; }, power);
  }

  /// Of such sums, over some bands and all radii of one of the table's degrees.
  double total(const std::vector<double>& sums, Range bands, int column) const {
    double sum = 0;
    for_each_row({bands, {0, static_cast<int>(nodes_.radii.size())}},
                 [&](int band, int row) { sum += sums[nodes_.place(band, row, column)]; });
    return sum;
  }
  /// The one value that would cause the `loss` along the radius through node n; at least 0.
  double mean_of_profile(std::size_t n, const std::vector<double>& loss,
                         const std::vector<double>& gain) const {
    const int band = n / nodes_.place(1, 0, 0), column = n % nodes_.degrees.size();
    return std::fmax(-total(loss, {band, band + 1}, column) / total(gain, {band, band + 1}, column),
                     0);
  }

 private:
  const PartBudget& part_;
  const ClosureTable& nodes_;
  Block cells_;  // radii and degrees
  std::vector<double> thickness_;
};

}  // namespace

SpectralMap PartBudget::loss_by(const DissipationLaw& law) const {
  SpectralMap loss(shape.size_by_bands());
  std::vector<double> values(shape.radii), flux(shape.radii);
  for (int l = 0; l < shape.degrees; ++l) {
    std::ranges::transform(radius, values.begin(), [&, profile = law.at_degree(l)](double r) {
      return profile(r / radius.back());
    });
    const std::vector<double> slope = profile_slope(radius, values);
    for (int band = 0; band < order_bands; ++band) {
      for (int k = 0; k < shape.radii; ++k) {
        const std::size_t n = shape.at(band, k, l);
        flux[k] = capacity[k] * values[k] * means.terms.unit_gradient[n];
        loss[n] =
            -values[k] * means.terms.unit_dissipation[n] - slope[k] * means.terms.unit_gradient[n];
      }
      if (keeps_walls) continue;
      const std::vector<double> carried = profile_slope(radius, flux);
      for (int k = 0; k < shape.radii; ++k) loss[shape.at(band, k, l)] += carried[k] / capacity[k];
    }
  }
  return loss;
}

double PartBudget::sum(const SpectralMap& map, Range bands, Range radii) const {
  const std::vector<double> thickness = integration_weights(radius);
  double total = 0;
  for_each_row({bands, radii}, [&](int band, int k) {
    const double* const row = &map[shape.at(band, k, 0)];
    total += thickness[k] * capacity[k] * std::accumulate(row + 1, row + shape.degrees - 1, 0.0);
  });
  return total;
}

double uniform_coefficient(std::span<const PartBudget> parts, Range bands, Range radii) {
  double loss = 0, unit = 0;
  for (const PartBudget& part : parts) {
    loss += part.sum(part.means.terms.residual, bands, radii);
    unit += part.sum(part.loss_by({1}), bands, radii);
  }
  return loss / unit;
}

ClosureTable closure_nodes(const PartBudget& part, Range radii) {
  ClosureTable table;
  for (const int k : spread_over(radii)) {
    table.radii.push_back(std::round(part.radius[k] / part.radius.back() * 1e6) / 1e6);
  }
  for (const int l : spread_over({1, part.shape.degrees - 1})) table.degrees.push_back(l);
  return table;
}

ClosureValues fit_closure(const PartBudget& part, const SpectralMap& loss,
                          const ClosureTable& nodes, Range radii, int first_degree) {
  const NodeSums sums(part, nodes, radii, first_degree);
  const BandTerms& terms = part.means.terms;
  const std::vector<double> measured = sums.of(loss), energy = sums.of(terms.spectrum);
  const std::vector<double> gain = sums.of(terms.unit_closure);
  const std::vector<double> variance = sums.of(part.means.residual_error, 2);

  // Dissipation also carries energy along the radius, which a rate cannot. So the gains are left
  // out of a profile's shape, and count only towards its sum.
  ClosureTable table = nodes;
  table.values.assign(nodes.size(), 1);
  const auto modelled = [&] {
    return sums([&](int band, int k, int l) {
      return -table(VectorPart::poloidal, band, part.radius[k] / part.radius.back(), l) *
             terms.unit_closure[part.shape.at(band, k, l)];
    });
  };
  std::vector<double> caused = modelled();
  for (int pass = 0; pass < passes; ++pass) {
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      const double value =
          caused[n] > 0 ? table.values[n] * std::max(measured[n], 0.0) / caused[n] : 0;
      table.values[n] = std::min(value, steepest * sums.mean_of_profile(n, measured, gain));
    }
    caused = modelled();
  }

  ClosureValues result{table.values};
  for_each_row({{0, order_bands}, {0, static_cast<int>(nodes.degrees.size())}}, [&](int band,
                                                                                    int column) {
    const auto total = [&](const std::vector<double>& values) {
      return sums.total(values, {band, band + 1}, column);
    };
    const double pace =
        sums.total(measured, eddy_bands, column) / sums.total(energy, eddy_bands, column);
    const double usual = std::isfinite(pace) ? std::max(pace, 0.0) * total(energy) : 0;
    const bool has_modes = total(gain) < 0;
    const bool is_known = std::sqrt(total(variance)) <= std::max(std::abs(total(measured)), usual);
    if (has_modes && !is_known) ++result.fallbacks[band];
    for (int row = 0; row < std::ssize(nodes.radii); ++row) {
      double& value = result.values[nodes.place(band, row, column)];
      if (!is_known) {
        value = has_modes ? -usual / total(gain) : 0;
      } else if (total(caused) > 0) {
        value *= std::max(total(measured), 0.0) / total(caused);
      }
    }
  });
  return result;
}

}  // namespace stiles
