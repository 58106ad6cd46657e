#include "twin/profiles.hpp"

#include <functional>
#include <utility>

namespace stiles::twin {
namespace {

/// Calls `use(pack, sum)` with the product of each pack of the profiles and the `values` of a row
/// in `columns`, which are at most `count`.
template <int count, class Use>
void row_product(const double* values, Range columns, const Profiles& profiles, Use use) {
  // A fixed count keeps the weights in registers.
  if constexpr (count > 0) {
    if (columns.size() < count) return row_product<count - 1>(values, columns, profiles, use);
  }
  std::array<Pack<double>, count> weights;
  for (int n = 0; n < count; ++n) weights[n] = Pack<double>(values[n]);
  const int packs = profiles.packs();
  const Pack<double>* first = &profiles(0, 0) + columns.begin * packs;
  for (int pack = 0; pack < packs; ++pack) {
    Pack<double> sum(0.0);
    for (int n = 0; n < count; ++n) sum = xsimd::fma(weights[n], first[n * packs + pack], sum);
    use(pack, sum);
  }
}

/// Rows of more than `piece` columns are taken a piece at a time.
template <int piece>
[[gnu::flatten]] void substitute(const WideBand& factors, Profiles& profiles) {
  const auto subtract = [&](int k, Range columns, double factor) {
    Pack<double>* const out = &profiles(k, 0);
    if constexpr (piece > BandRow::widest) {
      for (; columns.size() > piece; columns.begin += piece) {
        row_product<piece>(factors[k] + columns.begin, columns, profiles,
                           [out](int pack, Pack<double> sum) { out[pack] -= sum; });
      }
    }
    row_product<piece>(factors[k] + columns.begin, columns, profiles,
                       [=](int pack, Pack<double> sum) { out[pack] = (out[pack] - sum) * factor; });
  };
  for (int k = 0; k < factors.rows(); ++k) subtract(k, {factors.columns(k).begin, k}, 1);
  for (int k = factors.rows() - 1; k >= 0; --k) {
    subtract(k, {k + 1, factors.columns(k).end}, factors[k][k]);
  }
}

}  // namespace

void Profiles::fix(const std::vector<FixedRow>& rows) {
  for (auto fixed = rows.rbegin(); fixed != rows.rend(); ++fixed) {
    for (int pack = 0; pack < packs_; ++pack) {
      Pack<double> sum(0.0);
      for (int n = 0; n < std::ssize(fixed->weights); ++n) {
        sum += fixed->weights[n] * (*this)(fixed->row + 1 + n, pack);
      }
      (*this)(fixed->row, pack) = sum;
    }
  }
}

[[gnu::flatten]] void multiply(const BandMatrix& matrix, const Profiles& profiles,
                               Profiles& result) {
  result.reshape_like(profiles);
  for (int k = 0; k < profiles.radii(); ++k) {
    row_product<BandRow::widest>(
        matrix[k].values.data(), matrix[k].columns, profiles,
        [out = &result(k, 0)](int pack, Pack<double> sum) { out[pack] = sum; });
  }
}

WideBand::WideBand(const BandMatrix& matrix)
    : WideBand(std::vector<Range>(matrix.size()), BandRow::widest) {
  for (int k = 0; k < rows(); ++k) {
    columns_[k] = matrix[k].columns;
    std::ranges::copy(matrix[k].values, &values_[k * width_]);
  }
}

void WideBand::interleave(const BandMatrix& matrix, int part, int parts) {
  for (int k = 0; k < std::ssize(matrix); ++k) {
    double* const row = (*this)[parts * k + part];
    for (int n = matrix[k].columns.begin; n < matrix[k].columns.end; ++n) {
      row[parts * n + part] = matrix[k][n];
    }
  }
}

void WideBand::fix(const FixedRow& fixed) {
  const int k = fixed.row;
  columns_[k] = {k, k + 1 + static_cast<int>(fixed.weights.size())};
  (*this)[k][k] = 1;
  std::ranges::transform(fixed.weights, (*this)[k] + k + 1, std::negate());
}

BandSolver::BandSolver(WideBand matrix, const std::vector<FixedRow>& fixed_rows)
    : factors_(std::move(matrix)) {
  fixed_rows_.reserve(fixed_rows.size());
  for (const FixedRow& fixed : fixed_rows) {
    factors_.fix(fixed);
    fixed_rows_.push_back(fixed.row);
  }
  for (int k = 0; k < factors_.rows(); ++k) {
    double* const row = factors_[k];
    for (int pivot = factors_.columns(k).begin; pivot < k; ++pivot) {
      const double* const above = factors_[pivot];
      const double factor = row[pivot] *= above[pivot];
      for (int n = pivot + 1; n < factors_.columns(pivot).end; ++n) row[n] -= factor * above[n];
    }
    row[k] = 1 / row[k];
  }
}

void BandSolver::solve(Profiles& profiles) const {
  for (const int k : fixed_rows_) std::fill_n(profiles.row(k), profiles.columns(), 0.0);
  if (factors_.width() <= BandRow::widest) return substitute<BandRow::widest>(factors_, profiles);
  substitute<2 * BandRow::widest>(factors_, profiles);
}

}  // namespace stiles::twin
