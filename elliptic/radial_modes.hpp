// The eigenvectors of the radial part of the pressure operator.
#pragma once

#include <array>
#include <vector>

#include "elliptic/shell.hpp"

namespace stiles {

/// The wide stencil leaves even and odd planes apart, so there are two problems of half the size.
/// Mode n is built from the planes of its own parity.
class RadialModes {
 public:
  explicit RadialModes(const Shell& shell);

  /// Of (1/ρ) d/dr (ρ r² d/dr). One of each parity is exactly zero.
  float eigenvalue(int mode) const { return eigenvalues_[mode]; }
  /// Both take all planes, of `plane_size` values each. to_modes also multiplies by r².
  void to_modes(const float* planes, float* modes, int plane_size) const;
  void to_planes(const float* modes, float* planes, int plane_size) const;

 private:
  using Matrices = std::array<std::vector<float>, 2>;
  void multiply(const Matrices& matrices, const float* in, float* out, int plane_size) const;

  std::vector<float> eigenvalues_;
  Matrices analysis_;
  Matrices synthesis_;
};

}  // namespace stiles
