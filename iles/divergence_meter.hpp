// Measures div(ρu)/ρ row by row, and hands it to the pressure solve.
#pragma once

#include "elliptic/stencils.hpp"

namespace stiles::iles {

template <class Real>
class DivergenceMeter {
 public:
  /// Of `factor` times the divergence of `flow`.
  DivergenceMeter(const Shell& shell, const Field<Real>& flow, double factor)
      : shell_(shell), flow_(flow), factor_(factor) {}

  [[gnu::flatten]] void measure(int k, int j) {
    visit(k, j, [](int, Pack<Real>) {});
  }
  [[gnu::flatten]] void measure_into(Field<float>& result, int k, int j) {
    const Row<float> out = result.row(k, j);
    visit(
        k, j, [out](int i, Pack<Real> value) { out.set_from(i, value); }, result.above<1>(k, j),
        flow_.template after<2>(k, j + 1), flow_.template after<1>(std::max(k - 1, 0), j, up));
    out.wrap(shell_.grid.longitude);
  }

  /// The largest magnitude so far, or infinity if a value was not finite.
  double largest() const {
    return all(isfinite(total_)) ? largest_lane(most_) : std::numeric_limits<double>::infinity();
  }

 private:
  template <class Use, class... Rows>
  void visit(int k, int j, Use use, Rows... wanted) {
    const Divergence<Real> divergence(shell_, flow_, k, j, factor_);
    Pack<Real> most = most_;
    Pack<Real> total = total_;
    for_each_pack<Real>(
        shell_.grid.longitude,
        [&](int i) {
          const Pack<Real> value = divergence[i];
          use(i, value);
          most = max(most, abs(value));
          total += value;
        },
        wanted...);
    most_ = most, total_ = total;
  }

  const Shell& shell_;
  const Field<Real>& flow_;
  double factor_;
  Pack<Real> most_ = splat<Real>(0);
  Pack<Real> total_ = most_;  // A sum keeps a NaN, which a maximum may drop.
};

}  // namespace stiles::iles
