// Sums along a circle whose last pack may be partial.
#pragma once

#include "core/simd.hpp"

namespace stiles {

/// The sum of a pack's lanes, in pairs.
template <class Real, int distance = lanes<Real> / 2>
[[gnu::always_inline]] inline Real pairwise_sum(Pack<Real> values) {
  if constexpr (distance == 0) {
    return values.data[0];
  } else {
    return pairwise_sum<Real, distance / 2>(values +
                                            [&]<int... lane>(std::integer_sequence<int, lane...>) {
                                              return shuffled<(lane ^ distance)...>(values, values);
                                            }(std::make_integer_sequence<int, lanes<Real>>()));
  }
}

/// The sum of the lanes of `term(i)` that lie in a circle of `count` values. Meanwhile it fetches
/// what is `wanted` next.
template <class Real, class Term, class... Rows>
[[gnu::always_inline]] inline double circle_sum(int count, Term term, Rows... wanted) {
  Pack<Real> sum = splat<Real>(0);
  const int whole = count - count % lanes<Real>;
  for_each_pack<Real>(whole, [&](int i) { sum += term(i); }, wanted...);
  if (whole < count) {
    std::array<Real, lanes<Real>> index{};
    std::iota(index.begin(), index.end(), static_cast<Real>(whole));
    sum += select(Row<Real>{index.data()}[0] < splat<Real>(count), term(whole), splat<Real>(0));
  }
  return pairwise_sum(sum);
}

}  // namespace stiles
