// The pentadiagonal systems in latitude, one for each radial mode and wavenumber.
#pragma once

#include <array>
#include <span>

#include "elliptic/shell.hpp"

namespace stiles {

/// Solves for all wavenumbers of one radial mode at once, a pack of columns at a time. It
/// factorises as it goes, which is faster than reading stored factors from memory.
class MeridionalSolver {
 public:
  /// A row has `columns` values: two for each of `wavenumbers`, then padding.
  MeridionalSolver(const Shell& shell, Range wavenumbers, int columns);

  /// Replaces the right-hand side, given as a pointer for each latitude, by the solution. Where
  /// the system is singular, the solution is the one that vanishes in the last row.
  void solve(float radial_eigenvalue, std::span<float* const> rows);

 private:
  /// A matrix row on the diagonals −2 to 2; `polar` is the part that is multiplied by (−1)ᵐ.
  struct Bands {
    std::array<float, 5> plain{};
    std::array<float, 5> polar{};
    float zonal = 0;
  };

  int columns_;
  std::vector<Bands> bands_;
  AlignedVector<float> zonal_symbol_;  // −sin²(m Δλ)
  AlignedVector<float> parity_;        // (−1)ᵐ
  AlignedVector<float> factors_;
  AlignedVector<float> zeros_;
};

}  // namespace stiles
