#include "fourier/circle_transform.hpp"

#include "fourier/transpose_packs.hpp"

namespace stiles {
namespace {

template <class Real>
[[gnu::flatten, gnu::noinline]] void rows_to_lanes(const typename CircleTransform<Real>::Rows& rows,
                                                   int count, Pack<Real>* packs) {
  for (int i = 0; i < count; i += lanes<Real>) {
    PackSquare<Real> square;
    unrolled<lanes<Real>>([&](int n) {
      const Row<Real> row{rows.starts[n] + i};
      square[n].data = row[0].data;
      Row<Real>{rows.next[n]}.prefetch(i);
    });
    transpose<Real>(square);
    unrolled<lanes<Real>>([&](int n) { packs[i + n].data = square[n].data; });
  }
}

template <class Real>
[[gnu::flatten, gnu::noinline]] void lanes_to_rows(
    const Pack<Real>* packs, int count, const typename CircleTransform<Real>::Rows& rows) {
  for (int i = 0; i < count; i += lanes<Real>) {
    PackSquare<Real> square;
    unrolled<lanes<Real>>([&](int n) { square[n].data = packs[i + n].data; });
    transpose<Real>(square);
    unrolled<lanes<Real>>([&](int n) {
      const Row<Real> row{rows.starts[n] + i};
      row.set(0, square[n]);
      Row<Real>{rows.next[n]}.prefetch(i);
    });
  }
}

}  // namespace

template <class Real>
CircleTransform<Real>::CircleTransform(int longitudes)
    : spectra(longitudes + lanes<Real>, splat<Real>(0)),
      longitudes_(longitudes),
      fourier_(longitudes),
      values_(spectra) {}

template <class Real>
void CircleTransform<Real>::analyze(const Rows& circles) {
  rows_to_lanes(circles, longitudes_, values_.data());
  fourier_.analyze(
      values_.data(), longitudes_ / 2 + 1,
      [out = spectra.data(), half = longitudes_ / 2](int m, const ComplexPack<Real>& wave) {
        out[m == half ? 1 : 2 * m].data = wave.re.data;
        if (m > 0 && m < half) out[2 * m + 1].data = wave.im.data;
      });
}

template <class Real>
void CircleTransform<Real>::synthesize(const Rows& circles) {
  fourier_.synthesize(
      longitudes_ / 2 + 1,
      [in = spectra.data(), half = longitudes_ / 2](int m) {
        return ComplexPack<Real>{in[m == half ? 1 : 2 * m], in[2 * m + 1]};
      },
      values_.data());
  lanes_to_rows(values_.data(), longitudes_, circles);
  for (Real* circle : circles.starts) Row<Real>{circle}.wrap(longitudes_);
}

template <class Real>
void CircleTransform<Real>::store(Range columns, const Rows& rows) const {
  lanes_to_rows(&spectra[columns.begin], columns.size(), rows);
}

template <class Real>
void CircleTransform<Real>::load(Range columns, const Rows& rows) {
  rows_to_lanes(rows, columns.size(), &spectra[columns.begin]);
}

template class CircleTransform<float>;
template class CircleTransform<double>;

}  // namespace stiles
