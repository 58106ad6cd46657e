#include "elliptic/preconditioner.hpp"

#include "core/timers.hpp"

namespace stiles {
namespace {

template <class Size>
std::vector<int> piece_sizes(int ranks, Size size) {
  std::vector<int> sizes(ranks);
  for (int rank = 0; rank < ranks; ++rank) sizes[rank] = size(rank);
  return sizes;
}

/// Among the ranks that share latitudes: from own radii to own wavenumbers.
Transpose radius_gatherer(const Decomposition& parts, int plane_size) {
  const int count = parts.layout.radius;
  return {parts.ranks.split(parts.block.latitude.begin),
          std::vector<int>(count, parts.block.radius.size() * plane_size),
          piece_sizes(count, [&](int rank) {
            return share(parts.grid.radius, count, rank).size() * plane_size;
          })};
}

/// Among the ranks that share wavenumbers: from own latitudes to own radial modes.
Transpose latitude_gatherer(const Decomposition& parts, int columns) {
  const int count = parts.layout.latitude;
  const Communicator group = parts.ranks.split(parts.block.radius.begin);
  const auto size = [&](int mode_rank, int latitude_rank) {
    return share(parts.grid.radius, count, mode_rank).size() *
           share(parts.grid.latitude, count, latitude_rank).size() * columns;
  };
  return {group, piece_sizes(count, [&](int rank) { return size(rank, group.rank()); }),
          piece_sizes(count, [&](int rank) { return size(group.rank(), rank); })};
}

}  // namespace

Preconditioner::Preconditioner(const Shell& shell, const Decomposition& parts)
    : block_(parts.block),
      layout_(parts.layout),
      zonal_(block_.longitudes),
      columns_(padded<float>(2 * ((zonal_.modes() + layout_.radius - 1) / layout_.radius))),
      plane_size_(block_.latitude.size() * columns_),
      gather_radius_(radius_gatherer(parts, plane_size_)),
      gather_latitude_(latitude_gatherer(parts, columns_)),
      radial_(shell),
      meridional_(shell, wavenumbers(gather_radius_.group().rank()), columns_),
      own_modes_(share(shell.grid.radius, layout_.latitude, gather_latitude_.group().rank())),
      spectra_(layout_.radius > 1 ? gather_radius_.first_start(layout_.radius) : 0),
      planes_(gather_radius_.second_start(layout_.radius)),
      modes_(planes_.size()),
      meridians_(layout_.latitude > 1 ? gather_latitude_.second_start(layout_.latitude) : 0) {
  for (int mode = 0; mode < own_modes_.size(); ++mode) {
    for (int rank = 0; rank < layout_.latitude; ++rank) {
      float* piece = rank == gather_latitude_.group().rank()
                         ? &modes_[gather_latitude_.first_start(rank)]
                         : &meridians_[gather_latitude_.second_start(rank)];
      const int count = share(shell.grid.latitude, layout_.latitude, rank).size();
      for (int j = 0; j < count; ++j) {
        rows_.push_back(piece + std::ptrdiff_t{1} * (mode * count + j) * columns_);
      }
    }
  }
}

float* Preconditioner::spectrum_part(int rank, int k, int j) {
  float* piece = rank == gather_radius_.group().rank()
                     ? &planes_[gather_radius_.second_start(rank)]
                     : &spectra_[gather_radius_.first_start(rank)];
  return piece + Block{block_.radius, block_.latitude, columns_}.row_offset(k, j);
}

void Preconditioner::to_spectra(const double* values) {
  const double scale = 1.0 / zonal_.gain();
  for_each_row(block_, [&](int k, int j) {
    const double* circle = values + block_.row_offset(k, j);
    std::transform(circle, circle + block_.longitudes, zonal_.circle(),
                   [scale](double value) { return static_cast<float>(scale * value); });
    zonal_.forward();
    const float* part = zonal_.spectrum();
    for (int rank = 0; rank < layout_.radius; ++rank) {
      const int count = 2 * wavenumbers(rank).size();
      std::copy_n(part, count, spectrum_part(rank, k, j));
      part += count;
    }
  });
}

void Preconditioner::to_circles(double* values) {
  for_each_row(block_, [&](int k, int j) {
    float* part = zonal_.spectrum();
    for (int rank = 0; rank < layout_.radius; ++rank) {
      part = std::copy_n(spectrum_part(rank, k, j), 2 * wavenumbers(rank).size(), part);
    }
    zonal_.backward();
    std::copy_n(zonal_.circle(), block_.longitudes, values + block_.row_offset(k, j));
  });
}

void Preconditioner::apply(const double* b, double* x) {
  const TimedPhase timed(Phase::preconditioner);
  to_spectra(b);
  gather_radius_.forward(spectra_.data(), planes_.data());
  radial_.to_modes(planes_.data(), modes_.data(), plane_size_);
  gather_latitude_.forward(modes_.data(), meridians_.data());
  for (int n = 0; n < own_modes_.size(); ++n) {
    const std::size_t latitudes = rows_.size() / own_modes_.size();
    meridional_.solve(radial_.eigenvalue(own_modes_.begin + n),
                      std::span(rows_).subspan(n * latitudes, latitudes));
  }
  gather_latitude_.backward(meridians_.data(), modes_.data());
  radial_.to_planes(modes_.data(), planes_.data(), plane_size_);
  gather_radius_.backward(planes_.data(), spectra_.data());
  to_circles(x);
}

}  // namespace stiles
