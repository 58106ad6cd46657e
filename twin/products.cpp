#include "twin/products.hpp"

#include <numbers>

namespace stiles {
namespace {

/// The largest wavenumber that a centred difference of fourth order gives, times the spacing.
constexpr double radial_wavenumber = 1.372;
/// How many degrees ahead the modes of an order are fetched, since they lie far apart.
constexpr int fetch_ahead = 4;

Amplitudes scaled(const Amplitudes& mode, SphereValues factor) {
  return {mode.re * factor, mode.im * factor};
}

/// The highest frequency with which a velocity carries the waves of the grid past a point.
class CourantRate {
 public:
  CourantRate(SphereValues per_spacing, SphereValues per_radius, int max_degree)
      : radial_(radial_wavenumber * per_spacing), horizontal_((max_degree + 0.5) * per_radius) {}

  SphereValues squared(SphereValues up, SphereValues south, SphereValues east) const {
    return up * up * (radial_ * radial_) +
           (south * south + east * east) * (horizontal_ * horizontal_);
  }

 private:
  SphereValues radial_, horizontal_;
};

}  // namespace

Products::Products(const SpectralSetup& setup, const std::vector<RadialNode>& nodes,
                   const Shares& shares)
    : truncation_(shares.truncation),
      longitudes_(setup.grid.longitude / truncation_.symmetry),
      rotation_rate_(setup.background.star().rotation_rate),
      heating_(setup.options.viscous_heating),
      magnetic_(setup.magnetism.enabled),
      legendre_(truncation_, setup.grid.latitude),
      fourier_(truncation_.orders(), longitudes_) {
  for (int c = 0; c < u_theta_east; ++c) {
    const bool needed = c < b_r || (c < e_rr ? magnetic_ : heating_);
    if (needed) transformed_.push_back(static_cast<Component>(c));
    zonal_.emplace_back(setup.grid.latitude, needed ? truncation_.orders() : 0);
  }
  const int rank = shares.ranks.rank();
  for (int index = 0; index < shares.batches(rank); ++index) {
    const Range spheres = shares.batch(rank, index);
    Batch& batch = batches_.emplace_back();
    for (int lane = 0; lane < batch_size; ++lane) {
      const RadialNode& node = nodes[std::min(spheres.begin + lane, spheres.end - 1)];
      lane_of(batch.per_radius, lane) = 1 / node.radius;
      lane_of(batch.per_spacing, lane) = 1 / node.spacing;
      lane_of(batch.density_slope, lane) = node.density_slope;
      const double fraction = node.radius / setup.background.star().radius;
      lane_of(batch.heating, lane) = setup.options.viscosity(fraction, 0) / node.temperature;
      const double per_inertia = 1 / (4 * std::numbers::pi * node.density);
      const double eta = setup.options.ohmic_heating ? setup.options.resistivity(fraction, 0) : 0;
      lane_of(batch.per_inertia, lane) = per_inertia;
      lane_of(batch.ohmic_heating, lane) = eta * per_inertia / node.temperature;
    }
  }
  for (const double latitude : legendre_.gauss().latitude) {
    sine_.push_back(std::sin(latitude));
    cosine_.push_back(std::cos(latitude));
  }
  by_degree_.fill(AlignedVector<Amplitudes>(truncation_.max_degree + 1));
  derived_.fill(by_degree_[0]);
  circle_.fill(AlignedVector<SphereValues>(longitudes_, SphereValues(0.0)));
  product_.fill(circle_[0]);
}

double Products::operator()(Exchange& flow, Exchange& terms) {
  SphereValues fastest(0.0);
  for (int batch = 0; batch < std::ssize(batches_); ++batch) {
    synthesize(batch, flow);
    for (int j = 0; j < std::ssize(sine_); ++j) {
      for (const Component c : transformed_) {
        fourier_.synthesize(zonal_[c].circle(j), circle_[c].data());
      }
      SphereValues rate = multiply(batches_[batch], j);
      if (magnetic_) rate += multiply_field(batches_[batch]);
      fastest = xsimd::max(fastest, rate);
      if (heating_) add_heating(batches_[batch], j);
      for (int c = 0; c < term::count(magnetic_); ++c)
        fourier_.analyze(product_[c].data(), zonal_[c].circle(j));
    }
    analyze(batch, terms);
  }
  return largest_lane(fastest);
}

[[gnu::flatten]] void Products::synthesize(int batch, Exchange& flow) {
  const auto of = [&](flow::Field field) { return by_degree_[field].data(); };
  const int fields = flow::count(magnetic_);
  Amplitudes* const radial_vorticity = derived_[0].data();
  for_each_order(truncation_, [&](int order, int /*start*/) {
    const int column = order / truncation_.symmetry;
    const int count = truncation_.max_degree + 1 - order;
    for (int n = 0; n < count; ++n) {
      const int l = order + n;
      const Amplitudes* mode = flow.mode(batch, l, column);
      const Amplitudes* ahead =
          flow.mode(batch, std::min(l + fetch_ahead, truncation_.max_degree), column);
      for (int field = 0; field < fields; ++field) {
        __builtin_prefetch(ahead + field);
        by_degree_[field][n] = mode[field];
      }
      radial_vorticity[n] =
          scaled(mode[flow::toroidal], l * (l + 1.0) * batches_[batch].per_radius);
    }
    legendre_.synthesize(order, of(flow::radial), zonal_[u_r]);
    legendre_.synthesize(order, of(flow::spheroidal), of(flow::toroidal), zonal_[u_theta],
                         zonal_[u_phi]);
    legendre_.synthesize(order, of(flow::entropy_slope), zonal_[s_r]);
    legendre_.synthesize(order, of(flow::entropy), nullptr, zonal_[s_theta], zonal_[s_phi]);
    legendre_.synthesize(order, radial_vorticity, zonal_[w_r]);
    legendre_.synthesize(order, of(flow::vorticity_spheroidal), of(flow::vorticity_toroidal),
                         zonal_[w_theta], zonal_[w_phi]);
    if (heating_) synthesize_strain(batches_[batch], order, count);
    if (magnetic_) synthesize_field(batches_[batch], order, count);
  });
}

void Products::synthesize_field(const Batch& batch, int order, int count) {
  const auto of = [&](flow::Field field) { return by_degree_[field].data(); };
  Amplitudes* const radial_current = derived_[0].data();
  for (int n = 0; n < count; ++n) {
    const int l = order + n;
    radial_current[n] = scaled(of(flow::b_toroidal)[n], l * (l + 1.0) * batch.per_radius);
  }
  legendre_.synthesize(order, of(flow::b_radial), zonal_[b_r]);
  legendre_.synthesize(order, of(flow::b_spheroidal), of(flow::b_toroidal), zonal_[b_theta],
                       zonal_[b_phi]);
  legendre_.synthesize(order, radial_current, zonal_[j_r]);
  legendre_.synthesize(order, of(flow::current_spheroidal), of(flow::current_toroidal),
                       zonal_[j_theta], zonal_[j_phi]);
}

// Continuity and the vorticity stand in for the radial derivatives.
void Products::synthesize_strain(const Batch& batch, int order, int count) {
  auto& [stretching, spheroidal_shear, toroidal_shear] = derived_;
  const SphereValues per_radius = batch.per_radius;
  for (int n = 0; n < count; ++n) {
    const int l = order + n;
    const auto of = [&](flow::Field field) { return by_degree_[field][n]; };
    stretching[n] = scaled(of(flow::spheroidal), l * (l + 1.0) * per_radius) -
                    scaled(of(flow::radial), batch.density_slope + 2.0 * per_radius);
    spheroidal_shear[n] = scaled(of(flow::radial) - of(flow::spheroidal), 2.0 * per_radius) -
                          of(flow::vorticity_toroidal);
    toroidal_shear[n] =
        of(flow::vorticity_spheroidal) - scaled(of(flow::toroidal), 2.0 * per_radius);
  }
  legendre_.synthesize(order, stretching.data(), zonal_[e_rr]);
  legendre_.synthesize(order, spheroidal_shear.data(), toroidal_shear.data(), zonal_[shear_theta],
                       zonal_[shear_phi]);
}

[[gnu::flatten]] SphereValues Products::multiply(const Batch& batch, int j) {
  const double spin_r = 2 * rotation_rate_ * sine_[j];
  const double spin_theta = -2 * rotation_rate_ * cosine_[j];
  const SphereValues per_radius = batch.per_radius;
  const CourantRate rate(batch.per_spacing, per_radius, truncation_.max_degree);
  SphereValues fastest_squared(0.0);
  for (int i = 0; i < longitudes_; ++i) {
    const auto at = [&](Component c) { return circle_[c][i]; };
    const SphereValues up = at(u_r), south = at(u_theta), east = at(u_phi);
    const SphereValues turn_up = at(w_r) + spin_r, turn_south = at(w_theta) + spin_theta;
    const SphereValues turn_east = at(w_phi);
    product_[term::radial][i] = south * turn_east - east * turn_south;
    product_[term::spheroidal][i] = east * turn_up - up * turn_east;
    product_[term::toroidal][i] = up * turn_south - south * turn_up;
    product_[term::entropy][i] =
        -(up * at(s_r) + (south * at(s_theta) + east * at(s_phi)) * per_radius);
    fastest_squared = xsimd::max(fastest_squared, rate.squared(up, south, east));
  }
  return xsimd::sqrt(fastest_squared);
}

[[gnu::flatten]] SphereValues Products::multiply_field(const Batch& batch) {
  const SphereValues per_inertia = batch.per_inertia, heating = batch.ohmic_heating;
  const CourantRate rate(batch.per_spacing, batch.per_radius, truncation_.max_degree);
  SphereValues fastest_squared(0.0);
  for (int i = 0; i < longitudes_; ++i) {
    const auto at = [&](Component c) { return circle_[c][i]; };
    const SphereValues up = at(b_r), south = at(b_theta), east = at(b_phi);
    const SphereValues j_up = at(j_r), j_south = at(j_theta), j_east = at(j_phi);
    const SphereValues u_up = at(u_r), u_south = at(u_theta), u_east = at(u_phi);
    product_[term::radial][i] += (j_south * east - j_east * south) * per_inertia;
    product_[term::spheroidal][i] += (j_east * up - j_up * east) * per_inertia;
    product_[term::toroidal][i] += (j_up * south - j_south * up) * per_inertia;
    product_[term::entropy][i] += (j_up * j_up + j_south * j_south + j_east * j_east) * heating;
    product_[term::emf_radial][i] = u_south * east - u_east * south;
    product_[term::emf_spheroidal][i] = u_east * up - u_up * east;
    product_[term::emf_toroidal][i] = u_up * south - u_south * up;
    fastest_squared = xsimd::max(fastest_squared, rate.squared(up, south, east));
  }
  return xsimd::sqrt(fastest_squared * per_inertia);
}

// 2ν (e:e − (∇·u)²/3)/T̄. Continuity and the vorticity stand in for the derivatives along θ.
[[gnu::flatten]] void Products::add_heating(const Batch& batch, int j) {
  for (const auto& [velocity, slope] : {std::pair{u_theta, u_theta_east}, {u_phi, u_phi_east}}) {
    const CircleModes modes = zonal_[velocity].circle(j);  // which are not needed again
    for (int n = 0; n < truncation_.orders(); ++n) {
      modes[n] = modes[n].times_i(n * truncation_.symmetry / cosine_[j]);
    }
    fourier_.synthesize(modes, circle_[slope].data());
  }
  const double cotangent = sine_[j] / cosine_[j];
  for (int i = 0; i < longitudes_; ++i) {
    const auto at = [&](Component c) { return circle_[c][i]; };
    const auto square = [](SphereValues value) { return value * value; };
    const SphereValues divergence = -batch.density_slope * at(u_r);
    const SphereValues e_phi =
        (at(u_phi_east) + at(u_r) + cotangent * at(u_theta)) * batch.per_radius;
    const SphereValues e_theta = divergence - at(e_rr) - e_phi;
    const SphereValues shear_r =
        at(w_r) + 2.0 * (at(u_theta_east) - cotangent * at(u_phi)) * batch.per_radius;
    const SphereValues normal =
        square(at(e_rr)) + square(e_theta) + square(e_phi) - square(divergence) * (1.0 / 3);
    product_[term::entropy][i] += batch.heating * (2.0 * normal + square(shear_r) +
                                                   square(at(shear_theta)) + square(at(shear_phi)));
  }
}

[[gnu::flatten]] void Products::analyze(int batch, Exchange& terms) {
  const int fields = term::count(magnetic_);
  for_each_order(truncation_, [&](int order, int /*start*/) {
    const auto analyze_vector = [&](term::Field radial) {
      legendre_.analyze(order, zonal_[radial], by_degree_[radial].data());
      legendre_.analyze(order, zonal_[radial + 1], zonal_[radial + 2],
                        by_degree_[radial + 1].data(), by_degree_[radial + 2].data());
    };
    analyze_vector(term::radial);
    legendre_.analyze(order, zonal_[term::entropy], by_degree_[term::entropy].data());
    if (magnetic_) analyze_vector(term::emf_radial);
    for (int l = order; l <= truncation_.max_degree; ++l) {
      Amplitudes* mode = terms.mode(batch, l, order / truncation_.symmetry);
      for (int field = 0; field < fields; ++field) mode[field] = by_degree_[field][l - order];
    }
  });
}

}  // namespace stiles
