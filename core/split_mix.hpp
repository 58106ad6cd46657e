// Random bits that depend on a seed and a place alone.
#pragma once

#include <cstdint>

namespace stiles {

/// Output number `index`, from 0, of the SplitMix64 generator (Steele, Lea and Flood 2014). For
/// each index it is one to one in the seed.
inline std::uint64_t split_mix(std::uint64_t seed, std::uint64_t index) {
  std::uint64_t z = seed + (index + 1) * 0x9e3779b97f4a7c15U;
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31U);
}

/// The same as a number in [−1, 1).
inline double uniform_noise(std::uint64_t seed, std::uint64_t index) {
  return static_cast<double>(split_mix(seed, index) >> 11U) * 0x1p-52 - 1;
}

}  // namespace stiles
