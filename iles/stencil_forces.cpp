#include "iles/stencil_forces.hpp"

#include "mpdata/sweep.hpp"

namespace stiles::iles {

template <class Real>
void StencilForces<Real>::add(StencilForce<Real>& force) {
  forces_.push_back(&force);
  if (force.components() <= rates_.components()) return;
  rates_ = {parts_.block, mpdata::halo_width, force.components()};
  halo_ = std::make_unique<HaloExchange<Real>>(
      parts_, Topology{}, std::vector(kinds_.begin(), kinds_.begin() + force.components()),
      mpdata::halo_width, ghosts_near_grid(parts_.grid, 0));
}

template <class Real>
double StencilForces<Real>::evaluate(const Field<Real>& flow, double dt, double last_dt) {
  if (forces_.empty()) return 0;
  double courant = 0;
  for (StencilForce<Real>* force : forces_) {
    courant =
        std::max(courant, force->add_rates(flow, dt, last_dt, {rates_, force == forces_.front()}));
  }
  if (const int count = parts_.grid.longitude; count % lanes<Real> != 0) {
    tiles_.for_each_row([&](int k, int j) {
      for (int c = 0; c < rates_.components(); ++c) rates_.row(k, j, c).wrap(count);
    });
  }
  (*halo_)(rates_);
  return courant;
}

template <class Real>
void StencilForces<Real>::accept() {
  for (StencilForce<Real>* force : forces_) force->accept();
}

template class StencilForces<float>;
template class StencilForces<double>;

}  // namespace stiles::iles
