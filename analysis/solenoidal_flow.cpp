// Without divergence, the spheroidal part B follows from the radial part A:
//   L(L + 1) B = DA = d(r²ρ̄A)/dr / (rρ̄).
// With the masses W, the least Σ W (|A − A₀|² + L(L + 1)|B − B₀|²) therefore has
//   (W + DᵀWD/L(L + 1)) A = WA₀ + DᵀWB₀.
#include "analysis/solenoidal_flow.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "spectral/radial.hpp"

extern "C" void dpbsv_(const char*, const int*, const int*, const int*, double*, const int*,
                       double*, const int*, int*, std::size_t);

namespace stiles {
namespace {

/// D, as its entries in the columns between the walls.
struct DivergenceEntry {
  int row, column;
  double value;
};

}  // namespace

void make_solenoidal(const Mesh& mesh, const Background& background, Truncation truncation,
                     HarmonicVector& flow) {
  const std::vector<double>& r = mesh.radius;
  const int count = mesh.size().radius;
  const std::size_t modes = truncation.modes();
  const RadialDerivative derivative(r);
  const auto sheet = [&](int k) { return r[k] * r[k] * background.density(r[k]); };
  std::vector<double> mass(count);
  std::vector<DivergenceEntry> entries;
  for (int k = 0; k < count; ++k) {
    mass[k] = sheet(k) * mesh.radius_weight[k] / (sheet(0) * r.back());
    const Range near = derivative.stencil(k);
    for (int j = std::max(near.begin, 1); j < std::min(near.end, count - 1); ++j) {
      entries.push_back({k, j, derivative.weights(k)[j - near.begin] * r[k] * sheet(j) / sheet(k)});
    }
  }
  // The lower band of DᵀWD, as LAPACK stores it.
  const int width = derivative.stencil(0).size();
  const int below = width - 1;
  std::vector<double> square(std::size_t{1} * width * count);
  for (const DivergenceEntry& one : entries) {
    for (const DivergenceEntry& other : entries) {
      if (other.row != one.row || other.column < one.column) continue;
      square[one.column * width + other.column - one.column] +=
          mass[one.row] * one.value * other.value;
    }
  }

  for (int k = 0; k < count; ++k) flow.radial[k * modes] = 0;  // degree 0
  for (int l = 1; l <= truncation.max_degree; ++l) {
    const double ll = l * (l + 1.0);
    std::vector<double> band = square;
    for (double& value : band) value /= ll;
    for (int k = 0; k < count; ++k) band[k * width] += mass[k];
    const auto at = [&](int k, int m) { return k * modes + truncation.index(l, m); };
    // The real and the imaginary part of each order.
    const int columns = 2 * (l + 1);
    std::vector<double> sides(std::size_t{1} * columns * count);
    const auto add = [&](int k, int m, Complex value) {
      sides[2 * m * count + k] += value.real();
      sides[(2 * m + 1) * count + k] += value.imag();
    };
    for (int m = 0; m <= l; ++m) {
      for (int k = 1; k + 1 < count; ++k) add(k, m, mass[k] * flow.radial[at(k, m)]);
      for (const auto& [row, column, value] : entries) {
        add(column, m, value * mass[row] * flow.spheroidal[at(row, m)]);
      }
    }
    int status = 0;
    dpbsv_("L", &count, &below, &columns, band.data(), &width, sides.data(), &count, &status, 1);
    if (status != 0) throw RunError("the flow's divergence cannot be taken out");
    for (int m = 0; m <= l; ++m) {
      for (int k = 0; k < count; ++k) {
        flow.radial[at(k, m)] = {sides[2 * m * count + k], sides[(2 * m + 1) * count + k]};
        flow.spheroidal[at(k, m)] = 0;
      }
      for (const auto& [row, column, value] : entries) {
        flow.spheroidal[at(row, m)] += value / ll * flow.radial[at(column, m)];
      }
    }
  }
}

}  // namespace stiles
