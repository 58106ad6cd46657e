#include "iles/magnetic/polar_filter.hpp"

namespace stiles {

template <class Real>
PolarFilter<Real>::PolarFilter(const Shell& shell)
    : latitudes_(shell.grid.latitude),
      longitudes_(shell.grid.longitude),
      transform_(longitudes_),
      factors_(latitudes_),
      zeros_(longitudes_) {
  using std::numbers::pi;
  for (int j = 0; j < latitudes_; ++j) {
    for (int n = 0; n < longitudes_ && shell.cosine[j] < filter_cosine; ++n) {
      const double phase = std::min(2 * pi * std::min(n, longitudes_ - n) / longitudes_, pi / 2);
      const double kept =
          shell.cosine[j] / std::max(filter_cosine * std::sin(phase), shell.cosine[j]);
      factors_[j].insert(factors_[j].end(), 2, static_cast<Real>(kept / longitudes_));
    }
  }
}

template <class Real>
void PolarFilter<Real>::operator()(Field<Real>& edges, int k, int j) {
  if (j == latitudes_) return;
  if (!factors_[j].empty()) {
    std::ranges::fill(zeros_, 0);
    filter(edges.row(k, j, north), {zeros_.data()}, j);
  }
  const int poleward = 2 * j <= latitudes_ ? j - 1 : j;
  if (j > 0 && !factors_[poleward].empty()) {
    filter(edges.row(k, j, east), edges.row(k, j, up), poleward);
  }
}

// The filter is real and even, so two circles pass through it as the parts of a complex one.
template <class Real>
void PolarFilter<Real>::filter(Row<Real> one, Row<Real> other, int row) {
  const std::ptrdiff_t count = longitudes_;
  Real* const values = reinterpret_cast<Real*>(transform_.values.data());
  Real* const waves = reinterpret_cast<Real*>(transform_.waves.data());
  const Real* const factors = factors_[row].data();
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    values[2 * i] = one.data[i], values[2 * i + 1] = other.data[i];
  }
  transform_.forward();
  for (std::ptrdiff_t n = 0; n < 2 * count; ++n) waves[n] *= factors[n];
  transform_.backward();
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    one.data[i] = values[2 * i], other.data[i] = values[2 * i + 1];
  }
}

template class PolarFilter<float>;
template class PolarFilter<double>;

}  // namespace stiles
