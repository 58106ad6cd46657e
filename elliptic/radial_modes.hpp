// The eigenvectors of the radial part of the pressure operator.
#pragma once

#include <array>
#include <vector>

#include "core/per_wall.hpp"
#include "elliptic/shell.hpp"

namespace stiles {

/// The wide stencil leaves even and odd planes apart, so there are two problems of half the size.
/// Mode n is built from the planes of its own parity.
class RadialModes {
 public:
  /// to_modes also multiplies by r².
  RadialModes(const Shell& shell, const std::vector<double>& gain, PerWall<bool> no_slip);

  /// Of (1/ρ) d/dr (gain ρ r² d/dr). One of each parity is exactly zero.
  const std::vector<float>& eigenvalues() const { return eigenvalues_; }
  /// What a right-hand side of 1 in plane k alone gives there, if each of the negative numbers
  /// `horizontal` in turn stands for the rest of the operator. The part that is constant in radius
  /// is left out.
  std::vector<float> own_response(int k, const std::vector<float>& horizontal) const;
  /// Both work in place on all planes, whose size is a multiple of a pack.
  void to_modes(float* planes, int plane_size) { multiply(analysis_, planes, plane_size); }
  void to_planes(float* modes, int plane_size) { multiply(synthesis_, modes, plane_size); }

 private:
  using Matrices = std::array<std::vector<float>, 2>;
  void multiply(const Matrices& matrices, float* planes, int plane_size);

  std::vector<float> eigenvalues_;
  Matrices analysis_;
  Matrices synthesis_;
  std::vector<AlignedVector<Pack<float>>> strips_;  // for each thread
};

}  // namespace stiles
