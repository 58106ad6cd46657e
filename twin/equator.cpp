#include "twin/equator.hpp"

#include <numbers>

#include "spectral/radial.hpp"

namespace stiles::twin {
namespace {

/// Weights for all the nodes, that interpolate halfway between the first and the last.
std::vector<double> middle_weights(std::span<const double> nodes) {
  const int count = static_cast<int>(nodes.size());
  const Range near = stencil_around(count / 2, 8, count);
  std::vector<double> weights(count);
  std::ranges::copy(difference_weights(nodes.subspan(near.begin, near.size()),
                                       (nodes.front() + nodes.back()) / 2, 0),
                    weights.begin() + near.begin);
  return weights;
}

}  // namespace

EquatorSeries::EquatorSeries(Solver& solver, Variable variable, const Communicator& ranks) {
  const Mesh& mesh = solver.mesh();
  const Block block = solver.block();
  std::vector<double> values(block.points());
  solver.read(variable, values);
  const std::vector<double> radial = middle_weights(mesh.radius);
  const std::vector<double> meridional = middle_weights(mesh.latitude);
  std::vector<double> circle(mesh.longitudes);
  for_each_row(block, [&](int k, int j) {
    for (int i = 0; i < mesh.longitudes; ++i) {
      circle[i] += radial[k] * meridional[j] * values[block.row_offset(k, j) + i];
    }
  });
  ranks.sum(circle);
  for (int order = 0; 2 * order < mesh.longitudes; ++order) {
    Complex& sum = amplitudes_.emplace_back();
    for (int i = 0; i < mesh.longitudes; ++i) {
      sum += circle[i] * std::polar(1.0 / mesh.longitudes, -order * mesh.longitude(i));
    }
  }
}

double EquatorSeries::operator()(double longitude) const {
  double sum = 0;
  for (int order = 0; order < std::ssize(amplitudes_); ++order) {
    sum += multiplicity(order) * (amplitudes_[order] * std::polar(1.0, order * longitude)).real();
  }
  return sum;
}

double EquatorSeries::rising_zero() const {
  const int samples = 4 * static_cast<int>(amplitudes_.size());
  const double spacing = 2 * std::numbers::pi / samples;
  for (int n = 0; n < samples; ++n) {
    double below = n * spacing;
    double above = below + spacing;
    if ((*this)(below) > 0 || (*this)(above) <= 0) continue;
    while (above - below > 1e-12) {
      const double middle = (below + above) / 2;
      ((*this)(middle) > 0 ? above : below) = middle;
    }
    return below;
  }
  return std::nan("");
}

}  // namespace stiles::twin
