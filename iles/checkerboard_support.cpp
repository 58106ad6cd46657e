#include "iles/checkerboard_support.hpp"

#include <numeric>

namespace stiles::iles {

template <class Real>
CheckerboardSupport<Real>::CheckerboardSupport(const Shell& shell, const Medium& medium,
                                               const Decomposition& parts)
    : shell_(shell),
      medium_(medium),
      parts_(parts),
      tiles_(parts.block),
      place_(shell.grid.radius, -1),
      support_(parts.block.rows()),
      next_(support_) {
  const double growth = medium.fastest_growth;
  for (int k = 1; k + 1 < shell.grid.radius && growth > 0; ++k) {
    if (medium.wave_frequency[k] > growth) place_[k] = planes_++;
  }
}

template <class Real>
std::vector<double> CheckerboardSupport<Real>::gather_sum(const Field<Real>& flow) const {
  const Block& block = parts_.block;
  std::vector<double> sums(std::size_t{1} * planes_ * shell_.grid.latitude);
  tiles_.for_each_row([&](int k, int j) {
    if (place_[k] < 0) return;
    const Real* circle = flow.row(k, j, entropy_component).data;
    sums[place_[k] * shell_.grid.latitude + j] =
        support_[block.row_index(k, j)] +
        std::reduce(circle, circle + block.longitudes, 0.0) / block.longitudes;
  });
  parts_.ranks.sum(sums);
  return sums;
}

template <class Real>
double CheckerboardSupport<Real>::zigzag(std::span<const double> meridian, int j) const {
  constexpr std::array third{-1.0 / 8, 3.0 / 8, -3.0 / 8, 1.0 / 8};
  double sum = 0;
  for (int first = std::max(j - 3, 0); first <= j && first + 3 < shell_.grid.latitude; ++first) {
    const double area = (shell_.cosine[first + 1] + shell_.cosine[first + 2]) / 2;
    sum += area * third[j - first] *
           std::inner_product(third.begin(), third.end(), &meridian[first], 0.0);
  }
  return sum / shell_.cosine[j];
}

template <class Real>
double CheckerboardSupport<Real>::add_rates(const Field<Real>& flow, double dt, double /*last_dt*/,
                                            Rates<Real> rates) {
  const Block& block = parts_.block;
  const std::vector<double> sums = gather_sum(flow);
  const int rows = shell_.grid.latitude;
  tiles_.for_each_row([&](int k, int j) {
    rates.open(k, j);
    if (place_[k] < 0) return;
    const double before = support_[block.row_index(k, j)];
    const double after = next_[block.row_index(k, j)] =
        zigzag(std::span(sums).subspan(place_[k] * rows, rows), j);
    const auto add = [&](int component, double rate) {
      const Row<Real> row = rates.sum.row(k, j, component);
      for_each_pack<Real>(block.longitudes, [&](int i) { row.set(i, row[i] + splat<Real>(rate)); });
    };
    add(entropy_component, (before - after) / dt);
    add(up, medium_.scalars.front().buoyancy[k] * (before + after) / 2);
  });
  return 0;
}

template <class Real>
void CheckerboardSupport<Real>::add_state(State& state) {
  state.arrays.push_back(
      {"checkerboard_support",
       {shell_.grid.radius, shell_.grid.latitude, 1},
       {parts_.block.radius, parts_.block.latitude, 1},
       [this](std::span<double> to) { std::ranges::copy(support_, to.begin()); },
       [this](std::span<const double> from) { support_.assign(from.begin(), from.end()); }});
}

template class CheckerboardSupport<float>;
template class CheckerboardSupport<double>;

}  // namespace stiles::iles
