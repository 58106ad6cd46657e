#include "elliptic/radial_modes.hpp"

#include "core/error.hpp"

// The Fortran interface is the one that every BLAS and LAPACK has.
extern "C" {
void dstev_(const char* job, const int* n, double* diagonal, double* off_diagonal, double* vectors,
            const int* leading, double* work, int* info, std::size_t job_length);
void sgemm_(const char* transpose_a, const char* transpose_b, const int* m, const int* n,
            const int* k, const float* alpha, const float* a, const int* lda, const float* b,
            const int* ldb, const float* beta, float* c, const int* ldc, std::size_t a_length,
            std::size_t b_length);
}

namespace stiles {

RadialModes::RadialModes(const Shell& shell) : eigenvalues_(shell.grid.radius) {
  const double per_step = shell.per_radial_step * shell.length;
  // The operator is symmetric under this weight. Node k links the planes k − 1 and k + 1.
  const auto weight = [&](int k) { return shell.density[k] * (shell.is_wall(k) ? 0.5 : 1); };
  const auto link = [&](int k) {
    if (k < 1 || k > shell.grid.radius - 2) return 0.0;
    return shell.density[k] * std::pow(shell.radius[k] * per_step / 2, 2);
  };
  for (int parity = 0; parity < 2; ++parity) {
    const int n = (shell.grid.radius - parity + 1) / 2;
    std::vector<double> diagonal(n);
    std::vector<double> beside(n);
    for (int a = 0, k = parity; a < n; ++a, k += 2) {
      diagonal[a] = -(link(k - 1) + link(k + 1)) / weight(k);
      if (a + 1 < n) beside[a] = link(k + 1) / std::sqrt(weight(k) * weight(k + 2));
    }
    std::vector<double> vectors(std::size_t{1} * n * n);
    std::vector<double> work(std::size_t{2} * n);
    int info = 0;
    dstev_("V", &n, diagonal.data(), beside.data(), vectors.data(), &n, work.data(), &info, 1);
    if (info != 0) throw RunError("LAPACK found no eigenvectors for the radial pressure operator");
    diagonal.back() = 0;  // The largest belongs to the constant.

    analysis_[parity].resize(vectors.size());
    synthesis_[parity].resize(vectors.size());
    for (int mode = 0; mode < n; ++mode) {
      eigenvalues_[2 * mode + parity] = static_cast<float>(diagonal[mode]);
      for (int a = 0, k = parity; a < n; ++a, k += 2) {
        const double value = vectors[mode * n + a];
        const double root = std::sqrt(weight(k));
        analysis_[parity][mode * n + a] =
            static_cast<float>(value * root * shell.radius[k] * shell.radius[k]);
        synthesis_[parity][a * n + mode] = static_cast<float>(value / root);
      }
    }
  }
}

void RadialModes::multiply(const Matrices& matrices, const float* in, float* out,
                           int plane_size) const {
  const float one = 1;
  const float zero = 0;
  const int leading = 2 * plane_size;
  for (int parity = 0; parity < 2; ++parity) {
    const int n = (static_cast<int>(eigenvalues_.size()) - parity + 1) / 2;
    // BLAS clears and packs before it multiplies. In strips, all three stay in cache.
    constexpr int strip = 512;
    for (int column = 0; column < plane_size; column += strip) {
      const int columns = std::min(strip, plane_size - column);
      const int start = parity * plane_size + column;
      sgemm_("N", "N", &columns, &n, &n, &one, in + start, &leading, matrices[parity].data(), &n,
             &zero, out + start, &leading, 1, 1);
    }
  }
}

void RadialModes::to_modes(const float* planes, float* modes, int plane_size) const {
  multiply(analysis_, planes, modes, plane_size);
}

void RadialModes::to_planes(const float* modes, float* planes, int plane_size) const {
  multiply(synthesis_, modes, planes, plane_size);
}

}  // namespace stiles
