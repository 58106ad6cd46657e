#include "mpdata/advection.hpp"

#include <numbers>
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
      groups_(group(tracers, options)),
      mass_(block_,
            [&](int k, int j) {
              return g(
                  radial_image(k, parts.grid.radius, topology.radius, Kind::scalar).index,
                  meridional_image(j, parts.grid.latitude, topology.latitude, Kind::scalar).index);
            }),
      tracer_halo_(parts, topology, tracers, halo_width),
      flux_halo_(parts, topology, face_kinds(1), halo_width),
      buffers_(block_, tracers_, options.passes == 3) {
  if (options.polar_substeps) polar_.emplace(block_.longitudes);
  if (std::any_of(groups_.begin(), groups_.end(),
                  [](const Group& some) { return has_third_pass(some.options); })) {
    third_.emplace(
        ThirdPass{make_tracers(), Field<Real>(block_, halo_width, 3 * tracers_),
                  HaloExchange<Real>(parts, topology, face_kinds(tracers_), halo_width)});
  }
}

template <class Real>
auto Advection<Real>::group(const std::vector<Kind>& tracers, const Options& options)
    -> std::vector<Group> {
  std::vector<Group> groups;
  for (int c = 0; c < std::ssize(tracers); ++c) {
    Options own = options;
    if (tracers[c] == Kind::scalar) own.variant = options.scalar_variant.value_or(options.variant);
    if (groups.empty() || groups.back().options.variant != own.variant)
      groups.push_back({{c, c}, own});
    ++groups.back().components.end;
  }
  return groups;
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
  if (polar_) polar_->split(flux, mass_);
  for (const Group& group : groups_) {
    if (polar_) polar_->first_half(psi, group.components, group.options);
    run_passes(group, psi, flux, result);
    if (polar_) polar_->second_half(result, group.components, group.options);
  }
  if (polar_) polar_->join(flux, mass_);
}

template <class Real>
void Advection<Real>::run_passes(const Group& group, const Field<Real>& psi,
                                 const Field<Real>& flux, Field<Real>& result) {
  const auto [components, options] = group;
  if (!has_third_pass(options)) {
    return sweep<Real>(options, {psi, flux, mass_, result, components}, buffers_);
  }
  sweep<Real>(options, {psi, flux, mass_, third_->psi, components, 0, nullptr, &third_->velocity},
              buffers_);
  tracer_halo_(third_->psi);
  third_->velocity_halo(third_->velocity);
  for (int c = components.begin; c < components.end; ++c) {
    sweep<Real>(options, {psi, third_->velocity, mass_, result, {c, c + 1}, 3 * c, &third_->psi},
                buffers_);
  }
}

template <class Real>
[[gnu::flatten]] double Advection<Real>::courant(const Field<Real>& flux, int k, int j) const {
  const auto east = flux.row(k, j, 0);
  const auto north = flux.row(k, j, 1);
  const auto south = flux.row(k, j - 1, 1);
  const auto top = flux.row(k, j, 2);
  const auto bottom = flux.row(k - 1, j, 2);
  const Real g = mass_.g(k, j);
  Pack<Real> most = splat<Real>(0);
  const double zonal = polar_ ? polar_->zonal_courant(east, g) : 0;
  if (zonal > PolarRows<Real>::threshold) {
    for_each_pack<Real>(block_.longitudes, [&](int i) {
      most = max(most, abs(north[i]) + abs(south[i]) + abs(top[i]) + abs(bottom[i]));
    });
    return std::max(largest_lane(most) / (2 * g), 4 * std::numbers::pi * zonal / block_.longitudes);
  }
  for_each_pack<Real>(block_.longitudes, [&](int i) {
    most =
        max(most, positive_part(east[i]) + positive_part(-east[i - 1]) + positive_part(north[i]) +
                      positive_part(-south[i]) + positive_part(top[i]) + positive_part(-bottom[i]));
  });
  return largest_lane(most) / g;
}

template class Advection<float>;
template class Advection<double>;

}  // namespace stiles::mpdata
