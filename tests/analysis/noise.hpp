// Series of known correlation.
#pragma once

#include <cmath>
#include <random>
#include <vector>

namespace stiles::analysis_test {

/// With mean 0 and variance 1, and the correlation exp(−lag/memory), both in samples.
inline std::vector<double> red_noise(int count, double memory, std::mt19937& engine) {
  std::normal_distribution<double> normal;
  const double kept = std::exp(-1 / memory);
  std::vector<double> samples(count, normal(engine));
  for (int n = 1; n < count; ++n) {
    samples[n] = kept * samples[n - 1] + std::sqrt(1 - kept * kept) * normal(engine);
  }
  return samples;
}

}  // namespace stiles::analysis_test
