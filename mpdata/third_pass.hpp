// A third pass is a second sweep, in which the first one's result and pseudo-velocities stand in
// for the upwind pass and the velocity. This is what goes from one sweep to the other.
#pragma once

#include "mpdata/stages.hpp"

namespace stiles::mpdata {

template <class Real, int width>
class ThirdPass {
  using Steps = Stages<Real, width>;

 public:
  ThirdPass(const Decomposition& parts, Topology topology, std::array<Kind, width> tracers)
      : circle_(parts.grid.longitude),
        psi_(parts.block, halo_width, width),
        velocity_(parts.block, halo_width, 3 * width),
        psi_halo_(parts, topology, {tracers.begin(), tracers.end()}, halo_width),
        velocity_halo_(parts, topology, face_kinds(), halo_width) {}

  void keep_result(RowIndex at, const Node<Real, width>* psi) {
    circle_.store(psi, psi_, at.k, at.j, 0);
  }

  /// Limits and keeps the pseudo-velocities on the eastern, northern and lower faces of a row, as
  /// far as they belong to the caller's `planes`.
  void keep_velocity(RowIndex at, Range planes, const typename Steps::Factors& limiter,
                     typename Steps::Faces pseudo) {
    for (int c = 0; c < width; ++c) {
      const auto keep = [&](Direction d, int k, auto factor) {
        if (!planes.contains(k)) return;
        const Row<Real> out = velocity_.row(k, at.j, 3 * c + d);
        for (int p = 0; p < circle_.packs(); ++p) {
          out.set(p * lanes<Real>, pseudo[d][p][c] * (limiter.*factor)(p, c));
        }
        out.wrap(circle_.longitudes());
      };
      keep(zonal, at.k, &Steps::Factors::on_east);
      keep(meridional, at.k, &Steps::Factors::on_north);
      keep(radial, at.k - 1, &Steps::Factors::on_bottom);
    }
  }

  void exchange() { psi_halo_(psi_), velocity_halo_(velocity_); }

  void load_result(RowIndex at, Node<Real, width>* psi) const {
    circle_.load(psi_, at.k, at.j, 0, psi);
  }
  void load_velocity(RowIndex at, int tracer, Node<Real, 3>* velocity) const {
    circle_.load_faces(velocity_, at.k, at.j, 3 * tracer, velocity);
    circle_.wrap(velocity);
  }

 private:
  static std::vector<Kind> face_kinds() {
    constexpr std::array each{Kind::zonal_flux, Kind::meridional_flux, Kind::radial_flux};
    std::vector<Kind> kinds(3 * width);
    for (int c = 0; c < 3 * width; ++c) kinds[c] = each[c % 3];
    return kinds;
  }

  Circle<Real> circle_;
  Field<Real> psi_;
  Field<Real> velocity_;
  HaloExchange<Real> psi_halo_;
  HaloExchange<Real> velocity_halo_;
};

}  // namespace stiles::mpdata
