// An upwind and a corrective pass, fused into one sweep through ring buffers.
#pragma once

#include "core/field.hpp"
#include "mpdata/cell_mass.hpp"
#include "mpdata/options.hpp"

namespace stiles::mpdata {

/// What one sweep reads and writes. The inputs' ghosts must be filled.
template <class Real>
struct SweepJob {
  const Field<Real>& initial;  ///< ψ at the start of the step, which the limiter's bounds include
  const Field<Real>& velocity;
  const CellMass<Real>& mass;
  Field<Real>& result;
  Range components;
  int first_velocity = 0;                  ///< the zonal one of three components of `velocity`
  const Field<Real>* advected = nullptr;   ///< if given, stands in for the upwind pass
  Field<Real>* pseudo_velocity = nullptr;  ///< if given, receives three components for each of ψ
};

/// Each stage's output, for as long as a later stage needs it.
template <class Real>
struct SweepBuffers {
  SweepBuffers(Block block, int components, bool keeps_pseudo_velocity);

  int tile_rows;
  Field<Real> upwind;
  std::array<Field<Real>, 3> flux;
  std::array<Field<Real>, 3> pseudo_velocity;
  Field<Real> room_in;
  Field<Real> room_out;
};

template <class Real>
void sweep(const Options& options, const SweepJob<Real>& job, SweepBuffers<Real>& buffers);

}  // namespace stiles::mpdata
