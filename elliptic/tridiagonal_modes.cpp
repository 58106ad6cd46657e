#include "elliptic/tridiagonal_modes.hpp"

#include <utility>

#include "core/error.hpp"

// The Fortran interface is the one that every LAPACK has.
extern "C" {
void dstev_(const char* job, const int* n, double* diagonal, double* off_diagonal, double* vectors,
            const int* leading, double* work, int* info, std::size_t job_length);
}

namespace stiles {

TridiagonalModes tridiagonal_modes(std::vector<double> diagonal, std::vector<double> beside) {
  const int n = static_cast<int>(diagonal.size());
  beside.resize(n);
  std::vector<double> vectors(std::size_t{1} * n * n);
  std::vector<double> work(std::size_t{2} * n);
  int info = 0;
  dstev_("V", &n, diagonal.data(), beside.data(), vectors.data(), &n, work.data(), &info, 1);
  if (info != 0) throw RunError("LAPACK found no eigenvectors for a radial operator");
  return {std::move(diagonal), std::move(vectors)};
}

}  // namespace stiles
