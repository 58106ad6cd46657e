#include "mpdata/sweep.hpp"

#include "mpdata/stages.hpp"

namespace stiles::mpdata {
namespace {

/// The rows of a tile, such that its buffers stay in cache: they hold about 16 planes.
template <class Real>
int rows_per_tile(Block block, int components) {
  constexpr std::size_t cache_bytes = std::size_t{4} << 20U;
  const std::size_t row_bytes = sizeof(Real) * 16 * components * block.longitudes;
  const int most = std::max(16, static_cast<int>(cache_bytes / row_bytes));
  const int tiles = (block.latitude.size() + most - 1) / most;
  return (block.latitude.size() + tiles - 1) / tiles;
}

/// A wavefront through a tile: each stage runs as soon as the rows that it reads are ready, and
/// as far beyond the tile as the later stages need.
template <class Real, Variant variant, bool keeps_velocity>
void sweep_tile(const Stages<Real>& stages, Block tile, bool limited, bool upwind_is_given) {
  const Block near = tile.widened(1);
  const Block far = tile.widened(2);
  for (int k = far.radius.begin - 1; k < near.radius.end; ++k) {
    for (int j = far.latitude.begin - 1; j < near.latitude.end; ++j) {
      upwind_is_given ? stages.copy_advected({k + 1, j + 1}) : stages.upwind({k + 1, j + 1}, false);
      if (!far.contains(k, j)) continue;
      if (near.latitude.contains(j)) {
        stages.template corrective<variant, keeps_velocity, radial>({k, j});
      }
      if (!near.radius.contains(k)) continue;
      stages.template corrective<variant, keeps_velocity, meridional>({k, j});
      if (!near.latitude.contains(j)) continue;
      stages.template corrective<variant, keeps_velocity, zonal>({k, j});
      if (limited) stages.find_room({k, j});

      const At done{k, j - 1};
      if (k < tile.radius.begin || !tile.latitude.contains(done.j)) continue;
      limited ? stages.template correct<true>(done) : stages.template correct<false>(done);
      if constexpr (keeps_velocity) {
        for (const int d : {zonal, meridional, radial}) {
          const At face = d == radial ? done - unit[radial] : done;
          limited ? stages.template keep_velocity<true>(face, d)
                  : stages.template keep_velocity<false>(face, d);
        }
      }
    }
  }
}

}  // namespace

template <class Real>
SweepBuffers<Real>::SweepBuffers(Block block, int components, bool keeps_pseudo_velocity)
    : tile_rows(rows_per_tile<Real>(block, components)) {
  const auto ring = [&](int planes, int rows) {
    return Field<Real>(block, halo_width, components, {planes, rows});
  };
  upwind = ring(3, tile_rows + 4);
  flux = {ring(1, 2), ring(1, 3), ring(2, tile_rows + 2)};
  if (keeps_pseudo_velocity) pseudo_velocity = flux;
  room_in = room_out = ring(2, tile_rows + 2);
}

template <class Real>
void sweep(const Options& options, const SweepJob<Real>& job, SweepBuffers<Real>& buffers) {
  const Stages<Real> stages(job, buffers);
  const Block block = job.result.block();
  if (options.passes == 1) {
    return for_each_row(block, [&](int k, int j) { stages.upwind({k, j}, true); });
  }
  const auto run = options.variant == Variant::gauge ? sweep_tile<Real, Variant::gauge, false>
                   : job.pseudo_velocity != nullptr  ? sweep_tile<Real, Variant::abs, true>
                                                     : sweep_tile<Real, Variant::abs, false>;
  for (int j = block.latitude.begin; j < block.latitude.end; j += buffers.tile_rows) {
    Block tile = block;
    tile.latitude = block.latitude.within({j, j + buffers.tile_rows});
    run(stages, tile, options.limiter, job.advected != nullptr);
  }
}

template struct SweepBuffers<float>;
template struct SweepBuffers<double>;
template void sweep(const Options&, const SweepJob<float>&, SweepBuffers<float>&);
template void sweep(const Options&, const SweepJob<double>&, SweepBuffers<double>&);

}  // namespace stiles::mpdata
