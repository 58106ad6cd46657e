#include "twin/products.hpp"

#include <numbers>

#include "core/threads.hpp"

namespace stiles::twin {
namespace {

/// The largest wavenumber that a centred difference of fourth order gives, times the spacing.
constexpr double radial_wavenumber = 1.372;
/// How many degrees ahead the modes of an order are fetched, since they lie far apart.
constexpr int fetch_ahead = 4;

Amplitudes scaled(const Amplitudes& mode, SphereValues factor) {
  return {mode.re * factor, mode.im * factor};
}

/// −u·∇c at longitude i, for the scalar whose gradient the circle holds.
SphereValues scalar_advection(const GridCircle& circle, int i, SphereValues per_radius) {
  const auto at = [&](Component c) { return circle.values[c][i]; };
  return -(at(u_r) * at(s_r) + (at(u_theta) * at(s_theta) + at(u_phi) * at(s_phi)) * per_radius);
}

/// The highest frequency with which a velocity carries the waves of the grid past a point.
class CourantRate {
 public:
  explicit CourantRate(const Batch& batch)
      : radial_(radial_wavenumber * batch.per_spacing), horizontal_(batch.horizontal_wavenumber) {}

  SphereValues squared(SphereValues up, SphereValues south, SphereValues east) const {
    return up * up * (radial_ * radial_) +
           (south * south + east * east) * (horizontal_ * horizontal_);
  }

 private:
  SphereValues radial_, horizontal_;
};

}  // namespace

Products::Products(const SpectralSetup& setup, const RadialEquations& equations,
                   const Shares& shares)
    : truncation_(shares.truncation),
      longitudes_(setup.grid.longitude / truncation_.symmetry),
      terms_(equations.terms()),
      layout_(equations.layout()) {
  Scratch one{{truncation_, setup.grid.latitude}, {truncation_.orders(), longitudes_}};
  for (int c = 0; c < u_theta_east; ++c) {
    const bool needed = c < b_r || (c < e_rr ? layout_.magnetic : terms_.needs_strain);
    if (needed) transformed_.push_back(static_cast<Component>(c));
    one.zonal.emplace_back(setup.grid.latitude, needed ? truncation_.orders() : 0);
  }
  const ZonalModes& any = one.zonal.front();
  one.tracers.assign(layout_.scalars - 1, {any, any, any});
  const int rank = shares.ranks.rank();
  for (int index = 0; index < shares.batches(rank); ++index) {
    const Range spheres = shares.batch(rank, index);
    Batch& batch = batches_.emplace_back(Batch{index, spheres});
    for (int lane = 0; lane < batch_size; ++lane) {
      const RadialNode& node = equations.nodes()[std::min(spheres.begin + lane, spheres.end - 1)];
      lane_of(batch.per_radius, lane) = 1 / node.radius;
      lane_of(batch.per_spacing, lane) = 1 / node.spacing;
      lane_of(batch.horizontal_wavenumber, lane) = node.horizontal_wavenumber;
      lane_of(batch.density_slope, lane) = node.density_slope;
      lane_of(batch.per_inertia, lane) = 1 / (4 * std::numbers::pi * node.density);
    }
  }
  for (const double latitude : one.legendre.gauss().latitude) {
    sine_.push_back(std::sin(latitude));
    cosine_.push_back(std::cos(latitude));
  }
  one.by_degree.assign(layout_.flow_fields(),
                       AlignedVector<Amplitudes>(truncation_.max_degree + 1));
  one.derived.fill(one.by_degree[0]);
  one.circle.values.fill(AlignedVector<SphereValues>(longitudes_, SphereValues(0.0)));
  one.circle.product.fill(one.circle.values[0]);
  scratch_.resize(std::min<std::size_t>(thread_count(), batches_.size()) - 1, one);
  scratch_.push_back(std::move(one));
}

double Products::operator()(Exchange& flow, Exchange& terms) {
  const int parts = static_cast<int>(scratch_.size());
  in_parallel(parts, [&](int part) {
    Scratch& own = scratch_[part];
    own.fastest = SphereValues(0.0);
    const Range some = share(static_cast<int>(batches_.size()), parts, part);
    for (int batch = some.begin; batch < some.end; ++batch) {
      for_each_order(truncation_, [&](int order, int) { synthesize(batch, order, flow, own); });
      for (int j = 0; j < std::ssize(sine_); ++j) form_on_circle(batches_[batch], j, own);
      for_each_order(truncation_, [&](int order, int) { analyze(batch, order, terms, own); });
      for (const auto& add_term : terms_.on_modes) add_term(batches_[batch], flow, terms);
    }
  });
  double fastest = 0;
  for (const Scratch& own : scratch_) fastest = std::max(fastest, largest_lane(own.fastest));
  return fastest;
}

void Products::form_on_circle(const Batch& batch, int j, Scratch& own) {
  for (std::size_t n = 0; n < transformed_.size(); ++n) {
    const Component c = transformed_[n];
    const bool last = n + 1 == transformed_.size();
    own.fourier.synthesize(
        own.zonal[c].circle(j), own.circle.values[c].data(),
        last ? own.zonal[u_r].circle(j + 1) : own.zonal[transformed_[n + 1]].circle(j));
  }
  if (terms_.needs_strain) synthesize_eastward_slopes(j, own);
  own.circle.sine = sine_[j];
  own.circle.cosine = cosine_[j];
  SphereValues rate = advect(batch, own.circle);
  if (layout_.magnetic) rate += induce(batch, own.circle);
  own.fastest = xsimd::max(own.fastest, rate);
  for (const auto& add_term : terms_.on_circles) add_term(batch, own.circle);
  for (int c = 0; c < term::count(layout_.magnetic); ++c) {
    own.fourier.analyze(own.circle.product[c].data(), own.zonal[c].circle(j));
  }
  for (auto& gradient : own.tracers) advect_tracer(batch, j, gradient, own);
}

[[gnu::flatten]] void Products::advect_tracer(const Batch& batch, int j,
                                              std::array<ZonalModes, 3>& gradient, Scratch& own) {
  GridCircle& circle = own.circle;
  for (int c = 0; c < 3; ++c) {
    own.fourier.synthesize(gradient[c].circle(j), circle.values[s_r + c].data(),
                           c < 2 ? gradient[c + 1].circle(j) : gradient[0].circle(j + 1));
  }
  AlignedVector<SphereValues>& product = circle.product[term::entropy];
  for (int i = 0; i < longitudes_; ++i) product[i] = scalar_advection(circle, i, batch.per_radius);
  own.fourier.analyze(product.data(), gradient[0].circle(j));
}

[[gnu::flatten]] void Products::synthesize(int batch, int order, Exchange& flow, Scratch& own) {
  const auto of = [&](flow::Field field) { return own.by_degree[field].data(); };
  const int fields = layout_.flow_fields();
  Amplitudes* const radial_vorticity = own.derived[0].data();
  const int column = order / truncation_.symmetry;
  const int count = truncation_.max_degree + 1 - order;
  for (int n = 0; n < count; ++n) {
    const int l = order + n;
    const Amplitudes* mode = flow.mode(batch, l, column);
    const Amplitudes* ahead =
        flow.mode(batch, std::min(l + fetch_ahead, truncation_.max_degree), column);
    for (int field = 0; field < fields; ++field) {
      __builtin_prefetch(&ahead[field].re), __builtin_prefetch(&ahead[field].im);
      own.by_degree[field][n] = mode[field];
    }
    radial_vorticity[n] = scaled(mode[flow::toroidal], l * (l + 1.0) * batches_[batch].per_radius);
  }
  own.legendre.synthesize(order, of(flow::radial), own.zonal[u_r]);
  own.legendre.synthesize(order, of(flow::spheroidal), of(flow::toroidal), own.zonal[u_theta],
                          own.zonal[u_phi]);
  own.legendre.synthesize(order, of(flow::entropy_slope), own.zonal[s_r]);
  own.legendre.synthesize(order, of(flow::entropy), nullptr, own.zonal[s_theta], own.zonal[s_phi]);
  own.legendre.synthesize(order, radial_vorticity, own.zonal[w_r]);
  own.legendre.synthesize(order, of(flow::vorticity_spheroidal), of(flow::vorticity_toroidal),
                          own.zonal[w_theta], own.zonal[w_phi]);
  for (int n = 1; n < layout_.scalars; ++n) {
    auto& [radial, southward, eastward] = own.tracers[n - 1];
    const int field = layout_.scalar(n);
    own.legendre.synthesize(order, own.by_degree[field + 1].data(), radial);
    own.legendre.synthesize(order, own.by_degree[field].data(), nullptr, southward, eastward);
  }
  if (terms_.needs_strain) synthesize_strain(batches_[batch], order, count, own);
  if (layout_.magnetic) synthesize_field(batches_[batch], order, count, own);
}

void Products::synthesize_field(const Batch& batch, int order, int count, Scratch& own) {
  const auto of = [&](flow::Field field) { return own.by_degree[field].data(); };
  Amplitudes* const radial_current = own.derived[0].data();
  for (int n = 0; n < count; ++n) {
    const int l = order + n;
    radial_current[n] = scaled(of(flow::b_toroidal)[n], l * (l + 1.0) * batch.per_radius);
  }
  own.legendre.synthesize(order, of(flow::b_radial), own.zonal[b_r]);
  own.legendre.synthesize(order, of(flow::b_spheroidal), of(flow::b_toroidal), own.zonal[b_theta],
                          own.zonal[b_phi]);
  own.legendre.synthesize(order, radial_current, own.zonal[j_r]);
  own.legendre.synthesize(order, of(flow::current_spheroidal), of(flow::current_toroidal),
                          own.zonal[j_theta], own.zonal[j_phi]);
}

// Continuity and the vorticity stand in for the radial derivatives.
void Products::synthesize_strain(const Batch& batch, int order, int count, Scratch& own) {
  auto& [stretching, spheroidal_shear, toroidal_shear] = own.derived;
  const SphereValues per_radius = batch.per_radius;
  for (int n = 0; n < count; ++n) {
    const int l = order + n;
    const auto of = [&](flow::Field field) { return own.by_degree[field][n]; };
    stretching[n] = scaled(of(flow::spheroidal), l * (l + 1.0) * per_radius) -
                    scaled(of(flow::radial), batch.density_slope + 2.0 * per_radius);
    spheroidal_shear[n] = scaled(of(flow::radial) - of(flow::spheroidal), 2.0 * per_radius) -
                          of(flow::vorticity_toroidal);
    toroidal_shear[n] =
        of(flow::vorticity_spheroidal) - scaled(of(flow::toroidal), 2.0 * per_radius);
  }
  own.legendre.synthesize(order, stretching.data(), own.zonal[e_rr]);
  own.legendre.synthesize(order, spheroidal_shear.data(), toroidal_shear.data(),
                          own.zonal[shear_theta], own.zonal[shear_phi]);
}

[[gnu::flatten]] SphereValues Products::advect(const Batch& batch, GridCircle& circle) const {
  const double spin_r = 2 * terms_.rotation_rate * circle.sine;
  const double spin_theta = -2 * terms_.rotation_rate * circle.cosine;
  const SphereValues per_radius = batch.per_radius;
  const CourantRate rate(batch);
  SphereValues fastest_squared(0.0);
  for (int i = 0; i < longitudes_; ++i) {
    const auto at = [&](Component c) { return circle.values[c][i]; };
    const SphereValues up = at(u_r), south = at(u_theta), east = at(u_phi);
    const SphereValues turn_up = at(w_r) + spin_r, turn_south = at(w_theta) + spin_theta;
    const SphereValues turn_east = at(w_phi);
    circle.product[term::radial][i] = south * turn_east - east * turn_south;
    circle.product[term::spheroidal][i] = east * turn_up - up * turn_east;
    circle.product[term::toroidal][i] = up * turn_south - south * turn_up;
    circle.product[term::entropy][i] = scalar_advection(circle, i, per_radius);
    fastest_squared = xsimd::max(fastest_squared, rate.squared(up, south, east));
  }
  return xsimd::sqrt(fastest_squared);
}

[[gnu::flatten]] SphereValues Products::induce(const Batch& batch, GridCircle& circle) const {
  const CourantRate rate(batch);
  SphereValues fastest_squared(0.0);
  for (int i = 0; i < longitudes_; ++i) {
    const auto at = [&](Component c) { return circle.values[c][i]; };
    const SphereValues up = at(b_r), south = at(b_theta), east = at(b_phi);
    const SphereValues u_up = at(u_r), u_south = at(u_theta), u_east = at(u_phi);
    circle.product[term::emf_radial][i] = u_south * east - u_east * south;
    circle.product[term::emf_spheroidal][i] = u_east * up - u_up * east;
    circle.product[term::emf_toroidal][i] = u_up * south - u_south * up;
    fastest_squared = xsimd::max(fastest_squared, rate.squared(up, south, east));
  }
  return xsimd::sqrt(fastest_squared * batch.per_inertia);
}

[[gnu::flatten]] void Products::synthesize_eastward_slopes(int j, Scratch& own) {
  for (const auto& [velocity, slope] : {std::pair{u_theta, u_theta_east}, {u_phi, u_phi_east}}) {
    const CircleModes modes = own.zonal[velocity].circle(j);  // which are not needed again
    for (int n = 0; n < truncation_.orders(); ++n) {
      modes[n] = modes[n].times_i(n * truncation_.symmetry / cosine_[j]);
    }
    own.fourier.synthesize(modes, own.circle.values[slope].data(), modes);
  }
}

[[gnu::flatten]] void Products::analyze(int batch, int order, Exchange& terms, Scratch& own) {
  const int fields = layout_.term_fields();
  const auto analyze_vector = [&](term::Field radial) {
    own.legendre.analyze(order, own.zonal[radial], own.by_degree[radial].data());
    own.legendre.analyze(order, own.zonal[radial + 1], own.zonal[radial + 2],
                         own.by_degree[radial + 1].data(), own.by_degree[radial + 2].data());
  };
  analyze_vector(term::radial);
  own.legendre.analyze(order, own.zonal[term::entropy], own.by_degree[term::entropy].data());
  if (layout_.magnetic) analyze_vector(term::emf_radial);
  for (int n = 1; n < layout_.scalars; ++n) {
    own.legendre.analyze(order, own.tracers[n - 1][0],
                         own.by_degree[layout_.scalar_term(n)].data());
  }
  for (int l = order; l <= truncation_.max_degree; ++l) {
    Amplitudes* mode = terms.mode(batch, l, order / truncation_.symmetry);
    for (int field = 0; field < fields; ++field) mode[field] = own.by_degree[field][l - order];
  }
}

}  // namespace stiles::twin
