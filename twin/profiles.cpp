#include "twin/profiles.hpp"

#include <utility>

namespace stiles::twin {
namespace {

/// Calls `use(pack, sum)` with the product of `columns` of a row and each pack of the profiles.
template <int width, int count = width, class Use>
void row_product(const BasicBandRow<width>& row, Range columns, const Profiles& profiles, Use use) {
  // A fixed count keeps the weights in registers.
  if constexpr (count > 0) {
    if (columns.size() < count) return row_product<width, count - 1>(row, columns, profiles, use);
  }
  std::array<Pack<double>, count> weights;
  for (int n = 0; n < count; ++n) weights[n] = Pack<double>(row[columns.begin + n]);
  const int packs = profiles.packs();
  const Pack<double>* first = &profiles(0, 0) + columns.begin * packs;
  for (int pack = 0; pack < packs; ++pack) {
    Pack<double> sum(0.0);
    for (int n = 0; n < count; ++n) sum = xsimd::fma(weights[n], first[n * packs + pack], sum);
    use(pack, sum);
  }
}

}  // namespace

[[gnu::flatten]] void multiply(const BandMatrix& matrix, const Profiles& profiles,
                               Profiles& result) {
  result.reshape_like(profiles);
  for (int k = 0; k < profiles.radii(); ++k) {
    row_product(matrix[k], matrix[k].columns, profiles,
                [out = &result(k, 0)](int pack, Pack<double> sum) { out[pack] = sum; });
  }
}

template <int width>
BasicBandSolver<width>::BasicBandSolver(Matrix matrix, std::vector<int> zero_rows)
    : factors_(std::move(matrix)), zero_rows_(std::move(zero_rows)) {
  for (const int k : zero_rows_) factors_[k] = {{k, k + 1}, {1}};
  for (int k = 0; k < std::ssize(factors_); ++k) {
    auto& row = factors_[k];
    for (int pivot = row.columns.begin; pivot < k; ++pivot) {
      const auto& above = factors_[pivot];
      row[pivot] *= above[pivot];
      for (int n = pivot + 1; n < above.columns.end; ++n) row[n] -= row[pivot] * above[n];
    }
    row[k] = 1 / row[k];
  }
}

template <int width>
[[gnu::flatten]] void BasicBandSolver<width>::solve(Profiles& profiles) const {
  profiles.clear_rows(zero_rows_);
  for (int k = 0; k < profiles.radii(); ++k) {
    const auto& row = factors_[k];
    row_product(row, {row.columns.begin, k}, profiles,
                [out = &profiles(k, 0)](int pack, Pack<double> sum) { out[pack] -= sum; });
  }
  for (int k = profiles.radii() - 1; k >= 0; --k) {
    const auto& row = factors_[k];
    row_product(row, {k + 1, row.columns.end}, profiles,
                [out = &profiles(k, 0), per_pivot = row[k]](int pack, Pack<double> sum) {
                  out[pack] = (out[pack] - sum) * per_pivot;
                });
  }
}

template class BasicBandSolver<BandRow::widest>;
template class BasicBandSolver<2 * BandRow::widest>;

}  // namespace stiles::twin
