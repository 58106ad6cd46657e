#include "iles/magnetic/polar_filter.hpp"

namespace stiles::iles {

template <class Real>
PolarFilter<Real>::PolarFilter(const Shell& shell)
    : shell_(shell), transform_(shell.grid.longitude), per_cosine_(shell.grid.longitude) {
  using std::numbers::pi;
  const int count = shell.grid.longitude;
  for (int column = 1; column < count; ++column) {
    const double phase = 2 * pi * CircleTransform<Real>::wavenumber(column, count) / count;
    per_cosine_[column] =
        static_cast<Real>(1 / (filter_cosine * std::sin(std::min(phase, pi / 2))));
  }
}

template <class Real>
void PolarFilter<Real>::add(Row<Real> edges, int c, int j) {
  const double cosine = shell_.cosine[c != north && 2 * j <= shell_.grid.latitude ? j - 1 : j];
  if (cosine >= filter_cosine) return;
  rows_.push_back(edges.data);
  cosines_.push_back(static_cast<Real>(cosine));
}

template <class Real>
[[gnu::flatten]] void PolarFilter<Real>::apply() {
  if (rows_.empty()) return;
  const int count = static_cast<int>(rows_.size());
  cosines_.resize(padded<Real>(count), cosines_.back());
  for (int first = 0; first < count; first += lanes<Real>) {
    const auto circles =
        CircleTransform<Real>::batch(first, count, [&](int n) { return rows_[n]; });
    transform_.analyze(circles);
    const Pack<Real> cosine = Row<Real>{cosines_.data()}[first];
    Pack<Real>* const spectra = transform_.spectra.data();
    const Real* const factors = per_cosine_.data();
    for (int column = 1, end = shell_.grid.longitude; column < end; ++column) {
      spectra[column] *= min(splat<Real>(1), cosine * factors[column]);
    }
    transform_.synthesize(circles);
  }
  rows_.clear(), cosines_.clear();
}

template class PolarFilter<float>;
template class PolarFilter<double>;

}  // namespace stiles::iles
