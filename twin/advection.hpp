// Advection and induction on one circle of latitude.
#pragma once

#include "twin/spheres.hpp"

namespace stiles::twin {

/// The highest frequency with which a velocity carries the waves of the grid past a point.
template <class Real>
class CourantRate {
 public:
  explicit CourantRate(const Spheres<Real>& spheres)
      : radial_(radial_wavenumber * spheres.per_spacing),
        horizontal_(spheres.horizontal_wavenumber) {}

  Pack<Real> squared(Pack<Real> up, Pack<Real> south, Pack<Real> east) const {
    return up * up * (radial_ * radial_) +
           (south * south + east * east) * (horizontal_ * horizontal_);
  }

 private:
  /// The largest wavenumber that a centred difference of fourth order gives, times the spacing.
  static constexpr Real radial_wavenumber = 1.372;

  Pack<Real> radial_, horizontal_;
};

/// −u·∇c at longitude i, for the scalar whose gradient the circle holds.
template <class Real>
Pack<Real> scalar_advection(const GridCircle<Real>& circle, int i, Pack<Real> per_radius) {
  const auto at = [&](Component c) { return circle.values[c][i]; };
  return -(at(u_r) * at(s_r) + (at(u_theta) * at(s_theta) + at(u_phi) * at(s_phi)) * per_radius);
}

/// Sets u × (ω + 2Ω) and −u·∇S. Returns the flow's Courant number for a step of one second.
template <class Real>
[[gnu::flatten, gnu::noinline]] Pack<Real> advect(const Spheres<Real>& spheres, Real rotation_rate,
                                                  GridCircle<Real>& circle) {
  const Real spin_r = 2 * rotation_rate * circle.sine;
  const Real spin_theta = -2 * rotation_rate * circle.cosine;
  const Pack<Real> per_radius = spheres.per_radius;
  const CourantRate rate(spheres);
  Pack<Real> fastest_squared(Real{0});
  for (int i = 0, longitudes = circle.longitudes(); i < longitudes; ++i) {
    const auto at = [&](Component c) { return circle.values[c][i]; };
    const Pack<Real> up = at(u_r), south = at(u_theta), east = at(u_phi);
    const Pack<Real> turn_up = at(w_r) + spin_r, turn_south = at(w_theta) + spin_theta;
    const Pack<Real> turn_east = at(w_phi);
    circle.product[term::radial][i] = south * turn_east - east * turn_south;
    circle.product[term::spheroidal][i] = east * turn_up - up * turn_east;
    circle.product[term::toroidal][i] = up * turn_south - south * turn_up;
    circle.product[term::entropy][i] = scalar_advection(circle, i, per_radius);
    fastest_squared = xsimd::max(fastest_squared, rate.squared(up, south, east));
  }
  return xsimd::sqrt(fastest_squared);
}

/// Sets u × B. Returns the Alfvén speed's Courant number for a step of one second.
template <class Real>
[[gnu::flatten, gnu::noinline]] Pack<Real> induce(const Spheres<Real>& spheres,
                                                  GridCircle<Real>& circle) {
  const CourantRate rate(spheres);
  Pack<Real> fastest_squared(Real{0});
  for (int i = 0, longitudes = circle.longitudes(); i < longitudes; ++i) {
    const auto at = [&](Component c) { return circle.values[c][i]; };
    const Pack<Real> up = at(b_r), south = at(b_theta), east = at(b_phi);
    const Pack<Real> u_up = at(u_r), u_south = at(u_theta), u_east = at(u_phi);
    circle.product[term::emf_radial][i] = u_south * east - u_east * south;
    circle.product[term::emf_spheroidal][i] = u_east * up - u_up * east;
    circle.product[term::emf_toroidal][i] = u_up * south - u_south * up;
    fastest_squared = xsimd::max(fastest_squared, rate.squared(up, south, east));
  }
  return xsimd::sqrt(fastest_squared * spheres.per_inertia);
}

}  // namespace stiles::twin
