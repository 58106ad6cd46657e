#include "fourier/circle_transform.hpp"
#include "tests/catch.hpp"
#include "tests/norm.hpp"
#include "tests/random.hpp"

namespace stiles::fourier_test {

std::complex<double> amplitude_by_sum(int length, int lane, int m) {
  std::complex<double> sum = 0;
  for (int i = 0; i < length; ++i) {
    sum += testing::scatter(length, lane, 0, i) *
           std::polar(1.0 / length, -2 * std::numbers::pi * (m * i % length) / length);
  }
  return sum;
}

TEMPLATE_TEST_CASE("a transform of any length equals its sum, and has an inverse", "", float,
                   double) {
  using Real = TestType;
  const int length = GENERATE(range(1, 41), 64, 77, 96, 128, 242, 250, 294, 512);
  AlignedVector<Pack<Real>> values(length), back(length);
  for (int i = 0; i < length; ++i) {
    std::array<Real, lanes<Real>> each{};
    for (int lane = 0; lane < lanes<Real>; ++lane)
      each[lane] = testing::scatter(length, lane, 0, i);
    values[i] = Row<Real>{each.data()}[0];
  }
  RealFourier<Real> fourier(length);
  const int modes = length / 2 + 1;
  AlignedVector<ComplexPack<Real>> waves(modes);
  fourier.analyze(values.data(), modes, [&](int m, const auto& wave) { waves[m] = wave; });
  fourier.synthesize(modes, [&](int m) { return waves[m]; }, back.data());
  testing::MaxNorm error;
  for (const int lane : {0, lanes<Real> - 1}) {
    for (int m = 0; m < modes; ++m) {
      error.add(std::complex<double>(lanes_of(waves[m].re)[lane], lanes_of(waves[m].im)[lane]) -
                amplitude_by_sum(length, lane, m));
    }
    for (int i = 0; i < length; ++i) error.add(lanes_of(back[i] - values[i])[lane]);
  }
  CAPTURE(length);
  CHECK(error.value() < 20 * std::numeric_limits<Real>::epsilon());  // a few for each pass
}

TEMPLATE_TEST_CASE("rows give their spectra in columns, in whole and in short batches", "", float,
                   double) {
  using Transform = CircleTransform<TestType>;
  const int length = GENERATE(8, 22, 48);
  const int count = lanes<TestType> + 3;
  Field<TestType> field({{0, count}, {0, 1}, length}, 0, 3);
  field.fill(0, [&](int k, int, int i) { return testing::scatter(length, k, 0, i); });
  Transform transform(length);
  for (int first = 0; first < count; first += lanes<TestType>) {
    const auto rows = [&](int c) {
      return Transform::batch(first, count, [&](int k) { return field.row(k, 0, c).data; });
    };
    transform.analyze(rows(0));
    transform.store({0, length}, rows(1));
    transform.load({0, length}, rows(1));
    transform.synthesize(rows(2));
  }
  testing::MaxNorm error;
  for (int k = 0; k < count; ++k) {
    for (int i = 0; i < length; ++i) {
      const std::complex<double> wave =
          amplitude_by_sum(length, k, Transform::wavenumber(i, length));
      error.add(field.row(k, 0, 1).data[i] - (i % 2 == 0 || i == 1 ? wave.real() : wave.imag()));
      error.add(field.row(k, 0, 2).data[i] - field.row(k, 0, 0).data[i]);
    }
  }
  CHECK(error.value() < 20 * std::numeric_limits<TestType>::epsilon());
}

}  // namespace stiles::fourier_test
