#include "spectral/transform.hpp"

#include <algorithm>
#include <stdexcept>

#include "fourier/transpose_packs.hpp"

namespace stiles {
namespace {

/// Calls `work(lane, start)` for each level of the batch that begins at level `first` of an array
/// with `size` values in a level.
template <class Value, class Work>
void for_each_lane(std::span<Value> array, std::size_t size, int first, Work work) {
  for (int lane = 0; lane < batch_size && (first + lane) * size < array.size(); ++lane) {
    work(lane, &array[(first + lane) * size]);
  }
}

}  // namespace

SphericalTransform::SphericalTransform(Truncation truncation, int latitudes, int longitudes)
    : truncation_(truncation),
      latitudes_(latitudes),
      longitudes_(longitudes),
      legendre_(truncation, latitudes),
      fourier_(truncation.orders(), longitudes / truncation.symmetry),
      sector_(longitudes / truncation.symmetry),
      one_{AlignedVector<Amplitudes>(truncation.modes()), {latitudes, truncation.orders()}},
      two_(one_) {
  if (longitudes % truncation.symmetry != 0) {
    throw std::invalid_argument("the symmetry does not divide the longitudes");
  }
}

int SphericalTransform::levels(std::size_t coefficients, std::size_t values) const {
  const std::size_t count = coefficients / truncation_.modes();
  if (coefficients != count * truncation_.modes() || values != count * latitudes_ * longitudes_) {
    throw std::invalid_argument("the arrays of a transform do not hold the same whole levels");
  }
  return static_cast<int>(count);
}

void SphericalTransform::load(std::span<const Complex> coefficients, int first,
                              Component& component) const {
  const int modes = truncation_.modes();
  std::fill(component.coefficients.begin(), component.coefficients.end(), Amplitudes{});
  for_each_lane(coefficients, modes, first, [&](int lane, const Complex* level) {
    for (int n = 0; n < modes; ++n) {
      lane_of(component.coefficients[n].re, lane) = level[n].real();
      lane_of(component.coefficients[n].im, lane) = level[n].imag();
    }
  });
}

void SphericalTransform::store(const Component& component, int first,
                               std::span<Complex> coefficients) const {
  const int modes = truncation_.modes();
  for_each_lane(coefficients, modes, first, [&](int lane, Complex* level) {
    for (int n = 0; n < modes; ++n) {
      const Amplitudes& mode = component.coefficients[n];
      level[n] = {lane_of(mode.re, lane), lane_of(mode.im, lane)};
    }
  });
}

// The mean of the sectors of a circle has just the orders that the symmetry allows.
void SphericalTransform::load(std::span<const double> values, int first, Component& component) {
  const int width = static_cast<int>(sector_.size());
  const double share = 1.0 / truncation_.symmetry;
  for (int j = 0; j < latitudes_; ++j) {
    std::fill(sector_.begin(), sector_.end(), SphereValues(0.0));
    for_each_lane(values, latitudes_ * longitudes_, first, [&](int lane, const double* level) {
      for (int start = j * longitudes_; start < (j + 1) * longitudes_; start += width) {
        for (int i = 0; i < width; ++i) lane_of(sector_[i], lane) += share * level[start + i];
      }
    });
    fourier_.analyze(sector_.data(), component.zonal.circle(j));
  }
}

[[gnu::flatten]] void SphericalTransform::store(Component& component, int first,
                                                std::span<double> values) {
  const int width = static_cast<int>(sector_.size());
  for (int j = 0; j < latitudes_; ++j) {
    fourier_.synthesize(component.zonal.circle(j), sector_.data(), component.zonal.circle(j + 1));
    for_each_pack<double>(width, [&](int i) {
      PackSquare<double> square;
      unrolled<batch_size>(
          [&](int n) { square[n].data = sector_[std::min(i + n, width - 1)].data; });
      transpose<double>(square);
      for_each_lane(values, latitudes_ * longitudes_, first, [&](int lane, double* level) {
        for (int start = j * longitudes_; start < (j + 1) * longitudes_; start += width) {
          if (i + batch_size <= width) {
            Row<double>{level + start}.set(i, square[lane]);
          } else {
            std::copy_n(lanes_of(square[lane]).begin(), width - i, level + start + i);
          }
        }
      });
    });
  }
}

void SphericalTransform::synthesize(std::span<const Complex> coefficients,
                                    std::span<double> values) {
  for (int first = 0; first < levels(coefficients.size(), values.size()); first += batch_size) {
    load(coefficients, first, one_);
    for_each_order(truncation_, [&](int order, int start) {
      legendre_.synthesize(order, &one_.coefficients[start], one_.zonal);
    });
    store(one_, first, values);
  }
}

void SphericalTransform::analyze(std::span<const double> values, std::span<Complex> coefficients) {
  for (int first = 0; first < levels(coefficients.size(), values.size()); first += batch_size) {
    load(values, first, one_);
    for_each_order(truncation_, [&](int order, int start) {
      legendre_.analyze(order, one_.zonal, &one_.coefficients[start]);
    });
    store(one_, first, coefficients);
  }
}

void SphericalTransform::synthesize(std::span<const Complex> spheroidal,
                                    std::span<const Complex> toroidal, std::span<double> theta,
                                    std::span<double> phi) {
  for (int first = 0; first < levels(spheroidal.size(), theta.size()); first += batch_size) {
    load(spheroidal, first, one_);
    load(toroidal, first, two_);
    for_each_order(truncation_, [&](int order, int start) {
      legendre_.synthesize(order, &one_.coefficients[start], &two_.coefficients[start], one_.zonal,
                           two_.zonal);
    });
    store(one_, first, theta);
    store(two_, first, phi);
  }
}

void SphericalTransform::analyze(std::span<const double> theta, std::span<const double> phi,
                                 std::span<Complex> spheroidal, std::span<Complex> toroidal) {
  for (int first = 0; first < levels(spheroidal.size(), theta.size()); first += batch_size) {
    load(theta, first, one_);
    load(phi, first, two_);
    for_each_order(truncation_, [&](int order, int start) {
      legendre_.analyze(order, one_.zonal, two_.zonal, &one_.coefficients[start],
                        &two_.coefficients[start]);
    });
    store(one_, first, spheroidal);
    store(two_, first, toroidal);
  }
}

}  // namespace stiles
