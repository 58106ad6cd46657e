#include "spectral/legendre.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numbers>
#include <utility>

namespace stiles {
namespace {

/// Rows of a matrix product that are summed at once: their eight packs stay in registers.
constexpr int tile = 4;
template <class Real>
using Tile = std::array<ComplexPack<Real>, tile>;

/// Far enough below round-off to allow for the factor l/sin θ of a vector's components.
template <class Real>
constexpr double negligible = std::is_same_v<Real, double> ? 1e-20 : 1e-10;

int whole_tiles(int count) { return (count + tile - 1) / tile * tile; }

/// Keeps GCC from loading a pack anew for each row, which would leave the multipliers waiting.
template <class Real>
[[gnu::always_inline]] inline Pack<Real> in_register(Pack<Real> levels) {
#ifdef __AVX__
  asm("" : "+v"(levels.data));
#endif
  return levels;
}

/// Σ_n matrix[row · row_step + n · step] vector[n · vector_step], for the rows of one tile.
template <class Real>
[[gnu::always_inline]] inline Tile<Real> tile_product(const Real* matrix, int row_step, int step,
                                                      const ComplexPack<Real>* vector,
                                                      int vector_step, int count) {
  Tile<Real> sums;
  for (int n = 0; n < count; ++n, matrix += step, vector += vector_step) {
    const ComplexPack<Real> factor{in_register(vector->re), in_register(vector->im)};
#pragma GCC unroll 4
    for (int row = 0; row < tile; ++row) sums[row].add(matrix[row * row_step], factor);
  }
  return sums;
}

}  // namespace

template <class Real>
LegendreTransform<Real>::LegendreTransform(Truncation truncation, int latitudes)
    : truncation_(truncation),
      latitudes_(latitudes),
      rings_((latitudes + 1) / 2),
      gauss_(latitudes),
      one_(rings_, 1),
      theta_(truncation.max_degree + 2),
      phi_(truncation.max_degree + 2),
      folded_(2 * rings_) {
  for (int ring = 0; ring < rings_; ++ring) {
    const double share = north(ring) == south(ring) ? 0.5 : 1;
    per_sine_.push_back(1 / std::cos(gauss_.latitude[north(ring)]));
    weight_.push_back(2 * std::numbers::pi * share * gauss_.weight[north(ring)]);
    weight_per_sine_.push_back(weight_.back() * per_sine_.back());
  }
  std::vector<Table> tables(truncation.orders());
  for (int n = 0; n < truncation.orders(); ++n) tables[n] = tabulate(n * truncation.symmetry);
  tables_ = std::make_shared<const std::vector<Table>>(std::move(tables));
}

template <class Real>
auto LegendreTransform<Real>::tabulate(int order) const -> Table {
  using Wide = long double;  // its range holds sinᵐ θ beside the poles
  const int count = degrees(order) + 1;
  Table table;
  std::vector<Wide> coupling, per_coupling;
  for (int n = 0; n <= count; ++n) {
    coupling.push_back(degree_coupling<Wide>(order + n, order));
    per_coupling.push_back(n == 0 ? 0 : 1 / coupling[n]);
    table.coupling.push_back(static_cast<Real>(coupling[n]));
  }
  Wide sectoral = std::sqrt(1 / (4 * std::numbers::pi_v<Wide>));
  for (int m = 1; m <= order; ++m) sectoral *= -std::sqrt(1 + 1 / Wide(2 * m));

  // Products with smaller values could be denormal.
  const Wide least = std::cbrt(std::numeric_limits<Real>::min());
  std::vector<Real> by_ring;
  for (; table.rings < rings_; ++table.rings) {
    const Wide latitude = gauss_.latitude[north(table.rings)];
    const Wide x = std::sin(latitude);
    Wide below = 0;
    Wide value = sectoral * std::pow(std::cos(latitude), order);
    Wide largest = 0;
    for (int n = 0; n < count; ++n) {
      by_ring.push_back(std::abs(value) < least ? 0 : static_cast<Real>(value));
      largest = std::max(largest, std::abs(value));
      below = std::exchange(value, (x * value - coupling[n] * below) * per_coupling[n + 1]);
    }
    if (largest < negligible<Real>) break;
  }
  table.stride = whole_tiles(table.rings);
  table.values.resize(std::size_t{1} * (count + 2 * tile) * table.stride);
  for (int n = 0; n < count; ++n) {
    for (int ring = 0; ring < table.rings; ++ring) {
      table.values[n * table.stride + ring] = by_ring[ring * count + n];
    }
  }
  return table;
}

// Degrees of even l − m are symmetric about the equator, and the others antisymmetric.
template <class Real>
[[gnu::flatten]] void LegendreTransform<Real>::sum_over_degrees(int order, const Wave* coefficients,
                                                                int count,
                                                                const std::vector<Real>& factor,
                                                                Zonal& field) const {
  const int column = order / truncation_.symmetry;
  const Table& table = (*tables_)[column];
  const int stride = table.stride;
  for (int first = 0; first < table.rings; first += tile) {
    for (int ring = first; ring < std::min(first + tile, rings_); ++ring) {
      for (const int j : {north(ring), south(ring)}) {
        const Wave& target = field.circle(j)[column];
        __builtin_prefetch(&target.re, 1), __builtin_prefetch(&target.im, 1);
      }
    }
    const Real* values = &table.values[first];
    const Tile<Real> even = tile_product(values, 1, 2 * stride, coefficients, 2, (count + 1) / 2);
    const Tile<Real> odd =
        tile_product(values + stride, 1, 2 * stride, coefficients + 1, 2, count / 2);
#pragma GCC unroll 4
    for (int row = 0; row < tile; ++row) {
      const int ring = first + row;
      if (ring >= table.rings) break;
      field.circle(north(ring))[column] = (even[row] + odd[row]) * factor[ring];
      field.circle(south(ring))[column] = (even[row] - odd[row]) * factor[ring];
    }
  }
  for (int ring = table.rings; ring < rings_; ++ring) {
    field.circle(north(ring))[column] = field.circle(south(ring))[column] = {};
  }
}

template <class Real>
[[gnu::flatten]] void LegendreTransform<Real>::sum_over_rings(int order, const Zonal& field,
                                                              const std::vector<Real>& factor,
                                                              Wave* coefficients, int count) {
  const int column = order / truncation_.symmetry;
  const Table& table = (*tables_)[column];
  const int ahead = column + 1 < truncation_.orders() ? CircleModes<Wave>::group : 0;
  for (int ring = 0; ring < table.rings; ++ring) {
    const Wave& northern = field.circle(north(ring))[column];
    const Wave& southern = field.circle(south(ring))[column];
    for (const Wave* next : {&northern + ahead, &southern + ahead}) {
      __builtin_prefetch(&next->re, 0, 2), __builtin_prefetch(&next->im, 0, 2);
    }
    folded_[ring] = (northern + southern) * factor[ring];
    folded_[rings_ + ring] = (northern - southern) * factor[ring];
  }
  for (int parity = 0; parity < 2; ++parity) {
    for (int first = parity; first < count; first += 2 * tile) {
      const Tile<Real> sums =
          tile_product(table.values.data() + first * table.stride, 2 * table.stride, 1,
                       &folded_[parity * rings_], 1, table.rings);
#pragma GCC unroll 4
      for (int row = 0; row < tile; ++row) {
        if (first + 2 * row < count) coefficients[first + 2 * row] = sums[row];
      }
    }
  }
}

template <class Real>
void LegendreTransform<Real>::synthesize(int order, const Wave* coefficients, Zonal& field) const {
  sum_over_degrees(order, coefficients, degrees(order), one_, field);
}

template <class Real>
void LegendreTransform<Real>::analyze(int order, const Zonal& field, Wave* coefficients) {
  sum_over_rings(order, field, weight_, coefficients, degrees(order));
}

// By sin θ ∂Y_l/∂θ = l ε_{l+1} Y_{l+1} − (l + 1) ε_l Y_{l−1}, sin θ times either component is a
// scalar of one degree more. A vector so costs two scalar transforms, not four.
template <class Real>
[[gnu::flatten]] void LegendreTransform<Real>::synthesize(int order, const Wave* spheroidal,
                                                          const Wave* toroidal, Zonal& theta,
                                                          Zonal& phi) {
  const int count = degrees(order);
  const std::vector<Real>& coupling = (*tables_)[order / truncation_.symmetry].coupling;
  for (int n = 0; n <= count; ++n) {
    const int l = order + n;
    const auto southward = [&](const Wave* potential) {
      Wave sum;
      if (n > 0) sum.add((l - 1) * coupling[n], potential[n - 1]);
      if (n + 1 < count) sum.add(-(l + 2) * coupling[n + 1], potential[n + 1]);
      return sum;
    };
    const auto eastward = [&](const Wave* potential) {
      return n < count ? potential[n].times_i(order) : Wave{};
    };
    theta_[n] = toroidal ? southward(spheroidal) + eastward(toroidal) : southward(spheroidal);
    phi_[n] = toroidal ? eastward(spheroidal) - southward(toroidal) : eastward(spheroidal);
  }
  sum_over_degrees(order, theta_.data(), count + 1, per_sine_, theta);
  sum_over_degrees(order, phi_.data(), count + 1, per_sine_, phi);
}

template <class Real>
[[gnu::flatten]] void LegendreTransform<Real>::analyze(int order, const Zonal& theta,
                                                       const Zonal& phi, Wave* spheroidal,
                                                       Wave* toroidal) {
  const int count = degrees(order);
  const std::vector<Real>& coupling = (*tables_)[order / truncation_.symmetry].coupling;
  sum_over_rings(order, theta, weight_per_sine_, theta_.data(), count + 1);
  sum_over_rings(order, phi, weight_per_sine_, phi_.data(), count + 1);
  for (int n = 0; n < count; ++n) {
    const int l = order + n;
    const auto southward = [&](const AlignedVector<Wave>& component) {
      Wave sum = component[n + 1] * (l * coupling[n + 1]);
      if (n > 0) sum.add(-(l + 1) * coupling[n], component[n - 1]);
      return sum;
    };
    const double norm = l == 0 ? 0 : 1 / (l * (l + 1.0));
    spheroidal[n] = (southward(theta_) - phi_[n].times_i(order)) * norm;
    toroidal[n] = (southward(phi_) + theta_[n].times_i(order)) * -norm;
  }
}

template class LegendreTransform<float>;
template class LegendreTransform<double>;

}  // namespace stiles
