#include "mpdata/advection.hpp"

#include <stdexcept>

#include "core/timers.hpp"
#include "mpdata/formulas.hpp"

namespace stiles::mpdata {
namespace {

std::vector<Kind> face_kinds(int copies) {
  std::vector<Kind> kinds;
  for (int n = 0; n < copies; ++n) {
    kinds.insert(kinds.end(), {Kind::zonal_flux, Kind::meridional_flux, Kind::radial_flux});
  }
  return kinds;
}

bool has_third_pass(const Options& options) {
  if (options.passes < 1 || options.passes > 3) {
    throw std::invalid_argument("MPDATA takes 1 to 3 passes");
  }
  return options.passes == 3 && options.variant == Variant::abs;
}

}  // namespace

template <class Real>
Advection<Real>::Advection(const Decomposition& parts, Topology topology,
                           const std::vector<Kind>& tracers, Options options,
                           const std::function<double(int k, int j)>& g)
    : block_(parts.block),
      tracers_(static_cast<int>(tracers.size())),
      options_(options),
      mass_(block_,
            [&](int k, int j) {
              return g(
                  radial_image(k, parts.grid.radius, topology.radius, Kind::scalar).index,
                  meridional_image(j, parts.grid.latitude, topology.latitude, Kind::scalar).index);
            }),
      tracer_halo_(parts, topology, tracers, halo_width),
      flux_halo_(parts, topology, face_kinds(1), halo_width),
      buffers_(block_, tracers_, has_third_pass(options)) {
  if (has_third_pass(options)) {
    third_.emplace(
        ThirdPass{make_tracers(), Field<Real>(block_, halo_width, 3 * tracers_),
                  HaloExchange<Real>(parts, topology, face_kinds(tracers_), halo_width)});
  }
}

template <class Real>
Field<Real> Advection<Real>::make_tracers() const {
  return {block_, halo_width, tracers_};
}

template <class Real>
Field<Real> Advection<Real>::make_flux() const {
  return {block_, halo_width, 3};
}

template <class Real>
void Advection<Real>::advect(Field<Real>& psi, Field<Real>& flux, Field<Real>& result) {
  const TimedPhase timed(Phase::advection);
  [[maybe_unused]] const FlushDenormals flushed;
  tracer_halo_(psi);
  flux_halo_(flux);
  const Range all{0, tracers_};
  if (!third_) return sweep<Real>(options_, {psi, flux, mass_, result, all}, buffers_);
  sweep<Real>(options_, {psi, flux, mass_, third_->psi, all, 0, nullptr, &third_->velocity},
              buffers_);
  tracer_halo_(third_->psi);
  third_->velocity_halo(third_->velocity);
  for (int c = 0; c < tracers_; ++c) {
    sweep<Real>(options_, {psi, third_->velocity, mass_, result, {c, c + 1}, 3 * c, &third_->psi},
                buffers_);
  }
}

template <class Real>
double Advection<Real>::courant(const Field<Real>& flux, int k, int j) const {
  const auto east = flux.row(k, j, 0);
  const auto north = flux.row(k, j, 1);
  const auto south = flux.row(k, j - 1, 1);
  const auto top = flux.row(k, j, 2);
  const auto bottom = flux.row(k - 1, j, 2);
  Pack<Real> most = splat<Real>(0);
  for_each_pack<Real>(block_.longitudes, [&](int i) {
    most =
        max(most, positive_part(east[i]) + positive_part(-east[i - 1]) + positive_part(north[i]) +
                      positive_part(-south[i]) + positive_part(top[i]) + positive_part(-bottom[i]));
  });
  return largest_lane(most) / mass_.g(k, j);
}

template class Advection<float>;
template class Advection<double>;

}  // namespace stiles::mpdata
