// The eigenproblem of a symmetric tridiagonal matrix.
#pragma once

#include <vector>

namespace stiles {

struct TridiagonalModes {
  std::vector<double> values;   ///< ascending
  std::vector<double> vectors;  ///< orthonormal, as [mode][row]
};

/// Throws RunError if LAPACK fails.
TridiagonalModes tridiagonal_modes(std::vector<double> diagonal, std::vector<double> beside);

}  // namespace stiles
