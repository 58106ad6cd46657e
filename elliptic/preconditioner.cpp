#include "elliptic/preconditioner.hpp"

#include "core/timers.hpp"

namespace stiles {
namespace {

/// Among the ranks that share latitudes: from own radii to own wavenumbers.
Transpose radius_gatherer(const Decomposition& parts, int plane_size) {
  const int count = parts.layout.radius;
  std::vector<int> gathered(count);
  for (int rank = 0; rank < count; ++rank) {
    gathered[rank] = share(parts.grid.radius, count, rank).size() * plane_size;
  }
  return {parts.ranks.split(parts.block.latitude.begin),
          std::vector<int>(count, parts.block.radius.size() * plane_size), gathered};
}

/// The floats that hold one of `parts` parts of a spectrum.
int columns_for(int longitudes, int parts) {
  return padded<float>(2 * ((ZonalTransform::modes(longitudes) + parts - 1) / parts));
}

}  // namespace

Preconditioner::Preconditioner(const Shell& shell, const Decomposition& parts)
    : shell_(shell),
      block_(parts.block),
      gain_(shell.grid.radius, 1),
      radial_parts_(parts.layout.radius),
      columns_(columns_for(block_.longitudes, radial_parts_)),
      plane_size_(block_.latitude.size() * columns_),
      zonal_(block_, columns_for(block_.longitudes, 1)),
      gather_radius_(radius_gatherer(parts, plane_size_)),
      radial_(shell, gain_, 1.0 / ZonalTransform::gain(block_.longitudes)),
      meridional_(shell, radial_.eigenvalues(), wavenumbers(gather_radius_.group().rank()),
                  columns_, parts.ranks.split(block_.radius.begin)),
      planes_(gather_radius_.second_start(radial_parts_)) {
  if (radial_parts_ == 1) return;
  spectra_.resize(std::size_t{1} * block_.latitude.size() * columns_for(block_.longitudes, 1));
  pieces_.resize(gather_radius_.first_start(radial_parts_));
}

void Preconditioner::set_radial_gain(const std::vector<double>& gain) {
  if (gain.empty() || gain == gain_) return;
  const TimedPhase timed(Phase::preconditioner);
  gain_ = gain;
  radial_ = {shell_, gain_, 1.0 / ZonalTransform::gain(block_.longitudes)};
  meridional_.set_eigenvalues(radial_.eigenvalues());
}

float* Preconditioner::piece(int rank, int k) {
  float* start = rank == gather_radius_.group().rank() ? &planes_[gather_radius_.second_start(rank)]
                                                       : &pieces_[gather_radius_.first_start(rank)];
  return start + std::ptrdiff_t{1} * (k - block_.radius.begin) * plane_size_;
}

template <class Copy>
void Preconditioner::for_each_part(int k, Copy copy) {
  const std::ptrdiff_t whole_columns = columns_for(block_.longitudes, 1);
  for (int rank = 0; rank < radial_parts_; ++rank) {
    const Range waves = wavenumbers(rank);
    for (std::ptrdiff_t j = 0; j < block_.latitude.size(); ++j) {
      copy(&spectra_[j * whole_columns + 2 * waves.begin], piece(rank, k) + j * columns_,
           2 * waves.size());
    }
  }
}

void Preconditioner::apply(Field<float>& b, Field<float>& x) {
  const TimedPhase timed(Phase::preconditioner);
  const bool shared = radial_parts_ > 1;
  for (int k = block_.radius.begin; k < block_.radius.end; ++k) {
    zonal_.forward(b, k, shared ? spectra_.data() : piece(0, k));
    if (!shared) continue;
    for_each_part(k, [](float* whole, float* part, int count) { std::copy_n(whole, count, part); });
  }
  gather_radius_.forward(pieces_.data(), planes_.data());
  radial_.to_modes(planes_.data(), plane_size_);
  meridional_.solve(planes_.data());
  radial_.to_planes(planes_.data(), plane_size_);
  gather_radius_.backward(planes_.data(), pieces_.data());
  for (int k = block_.radius.begin; k < block_.radius.end; ++k) {
    if (shared) {
      for_each_part(k,
                    [](float* whole, float* part, int count) { std::copy_n(part, count, whole); });
    }
    zonal_.backward(shared ? spectra_.data() : piece(0, k), x, k);
  }
}

}  // namespace stiles
