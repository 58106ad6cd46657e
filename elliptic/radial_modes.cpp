#include "elliptic/radial_modes.hpp"

#include "core/threads.hpp"
#include "elliptic/tridiagonal_modes.hpp"

namespace stiles {
namespace {

// The matrices are small and the planes long. BLAS would clear and repack both for each product,
// and needs a second array. These many rows and packs of a product fill the registers.
constexpr int block_rows = 5;
constexpr int strip_packs = lanes<float> >= 16 ? 4 : 2;

/// `rows` rows of a matrix of `n` columns, times a strip that has `packs` packs in each of n rows.
/// The threads decide which size a pack falls into, so no size may round in its own way, as it
/// would if the compiler chose where to fuse.
template <int rows, int packs>
void multiply_block(const float* matrix, int n, const Pack<float>* strip, float* out,
                    std::ptrdiff_t distance) {
  std::array<std::array<Pack<float>, packs>, rows> sums{};
  for (int a = 0; a < n; ++a) {
    unrolled<rows>([&](int r) {
      const Pack<float> weight(matrix[r * n + a]);
      unrolled<packs>([&](int p) { sums[r][p] = fma(weight, strip[a * packs + p], sums[r][p]); });
    });
  }
  unrolled<rows>([&](int r) {
    unrolled<packs>(
        [&](int p) { Row<float>{out + r * distance}.set(p * lanes<float>, sums[r][p]); });
  });
}

/// Replaces the first packs of `n` planes, which lie `distance` apart, by their product.
template <int packs>
[[gnu::flatten]] void multiply_strip(const float* matrix, int n, float* planes,
                                     std::ptrdiff_t distance, Pack<float>* strip) {
  for (int a = 0; a < n; ++a) {
    const Row<float> plane{planes + a * distance};
    unrolled<packs>([&](int p) {
      plane.prefetch((2 * packs + p) * lanes<float>);
      strip[a * packs + p] = plane[p * lanes<float>];
    });
  }
  int r = 0;
  for (; r + block_rows <= n; r += block_rows) {
    multiply_block<block_rows, packs>(matrix + r * n, n, strip, planes + r * distance, distance);
  }
  for (; r < n; ++r)
    multiply_block<1, packs>(matrix + r * n, n, strip, planes + r * distance, distance);
}

}  // namespace

RadialModes::RadialModes(const Shell& shell, const std::vector<double>& gain, PerWall<bool> no_slip)
    : eigenvalues_(shell.grid.radius),
      strips_(thread_count(),
              AlignedVector<Pack<float>>(std::size_t{strip_packs} * shell.grid.radius)) {
  const double per_step = shell.per_radial_step * shell.length;
  // A no-slip wall has no horizontal part in its equation. A tiny one keeps the problem regular.
  const auto mobility = [&](int k) { return no_slip.is_at(k, shell.grid.radius, true) ? 1e-7 : 1; };
  // The operator is symmetric under this weight. Node k links the planes k − 1 and k + 1.
  const auto weight = [&](int k) {
    return shell.density[k] * shell.thickness[k] * (shell.is_wall(k) ? 0.5 : 1) * mobility(k);
  };
  const auto link = [&](int k) {
    if (k < 1 || k > shell.grid.radius - 2) return 0.0;
    return gain[k] / shell.thickness[k] * shell.density[k] *
           std::pow(shell.radius[k] * per_step / 2, 2);
  };
  for (int parity = 0; parity < 2; ++parity) {
    const int n = (shell.grid.radius - parity + 1) / 2;
    std::vector<double> diagonal(n);
    std::vector<double> beside(n);
    for (int a = 0, k = parity; a < n; ++a, k += 2) {
      diagonal[a] = -(link(k - 1) + link(k + 1)) / weight(k);
      if (a + 1 < n) beside[a] = link(k + 1) / std::sqrt(weight(k) * weight(k + 2));
    }
    auto [values, vectors] = tridiagonal_modes(diagonal, beside);
    values.back() = 0;  // The largest belongs to the constant.

    analysis_[parity].resize(vectors.size());
    synthesis_[parity].resize(vectors.size());
    for (int mode = 0; mode < n; ++mode) {
      eigenvalues_[2 * mode + parity] = static_cast<float>(values[mode]);
      for (int a = 0, k = parity; a < n; ++a, k += 2) {
        const double value = vectors[mode * n + a];
        const double root = std::sqrt(weight(k));
        analysis_[parity][mode * n + a] =
            static_cast<float>(value * root * shell.radius[k] * shell.radius[k] / mobility(k));
        synthesis_[parity][a * n + mode] = static_cast<float>(value / root);
      }
    }
  }
}

std::vector<float> RadialModes::own_response(int k, const std::vector<float>& horizontal) const {
  const int parity = k % 2;
  const int n = (static_cast<int>(eigenvalues_.size()) - parity + 1) / 2;
  std::vector<float> responses(horizontal.size());
  for (int mode = 0; mode + 1 < n; ++mode) {
    const float share = synthesis_[parity][k / 2 * n + mode] * analysis_[parity][mode * n + k / 2];
    const float eigenvalue = eigenvalues_[2 * mode + parity];
    for (std::size_t i = 0; i < horizontal.size(); ++i) {
      responses[i] += share / (eigenvalue + horizontal[i]);
    }
  }
  return responses;
}

void RadialModes::multiply(const Matrices& matrices, float* planes, int plane_size) {
  const int parts = static_cast<int>(strips_.size());
  in_parallel(parts, [&](int part) {
    const Range packs = share(plane_size / lanes<float>, parts, part);
    for (int parity = 0; parity < 2; ++parity) {
      const int n = (static_cast<int>(eigenvalues_.size()) - parity + 1) / 2;
      for (int pack = packs.begin; pack < packs.end;) {
        const bool wide = pack + strip_packs <= packs.end;
        (wide ? multiply_strip<strip_packs>
              : multiply_strip<1>)(matrices[parity].data(), n,
                                   planes + parity * plane_size + pack * lanes<float>,
                                   2 * plane_size, strips_[part].data());
        pack += wide ? strip_packs : 1;
      }
    }
  });
}

}  // namespace stiles
