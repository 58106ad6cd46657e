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

}  // namespace

Preconditioner::Preconditioner(const Shell& shell, const Decomposition& parts)
    : shell_(shell),
      block_(parts.block),
      tiles_(block_),
      gain_(shell.grid.radius, 1),
      radial_parts_(parts.layout.radius),
      columns_(padded<float>(2 * ((block_.longitudes / 2 + radial_parts_ - 1) / radial_parts_))),
      plane_size_(block_.latitude.size() * columns_),
      zonal_(tiles_.count(), CircleTransform<float>(block_.longitudes)),
      gather_radius_(radius_gatherer(parts, plane_size_)),
      radial_(shell, gain_, no_slip_),
      meridional_(shell, radial_.eigenvalues(), wavenumbers(gather_radius_.group().rank()),
                  columns_, parts.ranks.split(block_.radius.begin)),
      edges_(shell, block_.latitude, wavenumbers(gather_radius_.group().rank()), columns_),
      planes_(gather_radius_.second_start(radial_parts_)),
      pieces_(radial_parts_ > 1 ? gather_radius_.first_start(radial_parts_) : 0) {
  edges_.adapt(radial_, gain_);
}

void Preconditioner::adapt(const ImplicitForces& forces) {
  rotation_ = forces.rotation;
  const auto& gain = forces.preconditioned_gain.empty() ? gain_ : forces.preconditioned_gain;
  if (gain == gain_ && forces.no_slip == no_slip_) return;
  const TimedPhase timed(Phase::preconditioner);
  gain_ = gain;
  no_slip_ = forces.no_slip;
  radial_ = {shell_, gain_, no_slip_};
  meridional_.set_eigenvalues(radial_.eigenvalues());
  edges_.adapt(radial_, gain_);
}

float* Preconditioner::piece(int rank, int k, int j) {
  float* start = rank == gather_radius_.group().rank() ? &planes_[gather_radius_.second_start(rank)]
                                                       : &pieces_[gather_radius_.first_start(rank)];
  return start + std::ptrdiff_t{1} * block_.row_index(k, j) * columns_;
}

template <class Work>
void Preconditioner::for_each_batch(Field<float>& field, Work work) {
  tiles_.run([&](int part) {
    const Block& tile = tiles_[part];
    std::vector<float*> starts;  // of the tile's rows: in the field, and then in each rank's piece
    starts.reserve(std::size_t{1} * (radial_parts_ + 1) * tile.rows());
    for_each_row(tile, [&](int k, int j) { starts.push_back(field.row(k, j).data); });
    for (int rank = 0; rank < radial_parts_; ++rank) {
      for_each_row(tile, [&](int k, int j) { starts.push_back(piece(rank, k, j)); });
    }
    for (int first = 0; first < tile.rows(); first += lanes<float>) {
      const auto rows = [&](int list) {
        return CircleTransform<float>::batch(first, tile.rows(),
                                             [&](int n) { return starts[list * tile.rows() + n]; });
      };
      work(zonal_[part], rows(0), [&](auto move) {
        for (int rank = 0; rank < radial_parts_; ++rank) {
          move(Range{2 * wavenumbers(rank).begin, 2 * wavenumbers(rank).end}, rows(rank + 1));
        }
      });
    }
  });
}

void Preconditioner::apply(Field<float>& b, Field<float>& x) {
  const TimedPhase timed(Phase::preconditioner);
  tiles_.balance();
  for_each_batch(b, [](auto& transform, const Circles& circles, auto for_each_piece) {
    transform.analyze(circles);
    for_each_piece([&](Range columns, const Circles& rows) { transform.store(columns, rows); });
  });
  gather_radius_.forward(pieces_.data(), planes_.data());
  edges_.at_walls(planes_.data(), rotation_);
  radial_.to_modes(planes_.data(), plane_size_);
  edges_.at_poles(planes_.data(), rotation_);
  meridional_.solve(planes_.data());
  radial_.to_planes(planes_.data(), plane_size_);
  gather_radius_.backward(planes_.data(), pieces_.data());
  for_each_batch(x, [](auto& transform, const Circles& circles, auto for_each_piece) {
    for_each_piece([&](Range columns, const Circles& rows) { transform.load(columns, rows); });
    transform.synthesize(circles);
  });
}

}  // namespace stiles
