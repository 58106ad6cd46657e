// With ∇₁ = r∇ on the sphere, and the subscript h for horizontal parts:
//   [(v·∇)u]_r = v_r ∂u_r/∂r + (v_h·∇₁u_r − v_h·u_h)/r,
//   [(v·∇)u]_h = v_r ∂u_h/∂r + (u_r v_h + D)/r,
//   2D = ∇₁(v_h·u_h) + ζ_u r̂×v + ζ_v r̂×u + v_h ∇₁·u − u_h ∇₁·v − ∇₁(r̂·v×u) × r̂,
// where ζ = r̂·∇₁×. For v = u, D is ∇₁(u_h²/2) + ζ r̂×u.
#include "analysis/nonlinear.hpp"

#include "analysis/projection.hpp"

namespace stiles {
namespace {

int product_latitudes(Truncation truncation) {
  return quick_fourier_length(3 * truncation.max_degree / 2 + 2);
}

}  // namespace

NonlinearTerms::NonlinearTerms(Truncation truncation)
    : transform_(truncation, product_latitudes(truncation), 2 * product_latitudes(truncation)),
      modes_(truncation.modes()),
      points_(std::size_t{2} * product_latitudes(truncation) * product_latitudes(truncation)) {}

void NonlinearTerms::synthesize(Coefficients scalar, Values& values) {
  values.resize(scalar.size() / modes_ * points_);
  transform_.synthesize(scalar, values);
}

void NonlinearTerms::synthesize(Coefficients radial, Coefficients spheroidal, Coefficients toroidal,
                                Vector& values) {
  if (!radial.empty()) synthesize(radial, values.r);
  values.theta.resize(spheroidal.size() / modes_ * points_);
  values.phi.resize(values.theta.size());
  transform_.synthesize(spheroidal, toroidal, values.theta, values.phi);
}

void NonlinearTerms::synthesize_horizontal_derivative(const HarmonicField& potential,
                                                      Values& values) {
  scratch_.resize(potential.size());
  for (std::size_t start = 0; start < potential.size(); start += modes_) {
    for_each_mode(transform_.truncation(), [&](int l, int, int mode) {
      scratch_[start + mode] = l * (l + 1.0) * potential[start + mode];
    });
  }
  synthesize(scratch_, values);
}

void NonlinearTerms::take(const FlowOnSpheres& flow) {
  const auto& [radius, value, slope] = flow;
  synthesize(value.radial, value.spheroidal, value.toroidal, u_);
  synthesize(slope.radial, slope.spheroidal, slope.toroidal, shear_);
  synthesize_horizontal_derivative(value.toroidal, vorticity_);
  std::ranges::fill(scratch_, 0);
  synthesize({}, value.radial, scratch_, radial_gradient_);
  take_scalar(flow, 0);
  for (Values* values : {&force_.r, &force_.theta, &force_.phi, &carried_, &potential_}) {
    values->resize(u_.r.size());
  }
}

void NonlinearTerms::take_scalar(const FlowOnSpheres& flow, std::size_t scalar) {
  std::ranges::fill(scratch_, 0);
  synthesize(flow.slope.scalars[scalar], flow.value.scalars[scalar], scratch_, scalar_gradient_);
}

void NonlinearTerms::advect_scalar(std::span<const double> radius) {
  for (std::size_t k = 0; k < radius.size(); ++k) {
    const double per_r = 1 / radius[k];
    for (std::size_t n = k * points_; n < (k + 1) * points_; ++n) {
      carried_[n] =
          u_.r[n] * scalar_gradient_.r[n] +
          per_r * (u_.theta[n] * scalar_gradient_.theta[n] + u_.phi[n] * scalar_gradient_.phi[n]);
    }
  }
}

void NonlinearTerms::add_potential(const Values& potential, HarmonicField& to) {
  scratch_.resize(to.size());
  transform_.analyze(potential, scratch_);
  for (std::size_t n = 0; n < to.size(); n += modes_) scratch_[n] = 0;  // Degree 0 has no gradient.
  std::ranges::transform(to, scratch_, to.begin(), std::plus());
}

void NonlinearTerms::analyze() {
  result_.resize(carried_.size() / points_ * modes_, result_.scalars.size());
  transform_.analyze(force_.r, result_.radial);
  transform_.analyze(force_.theta, force_.phi, result_.spheroidal, result_.toroidal);
  transform_.analyze(carried_, result_.entropy());
  add_potential(potential_, result_.spheroidal);
}

const HarmonicFlow& NonlinearTerms::self_advection(const FlowOnSpheres& flow) {
  take(flow);
  for (std::size_t k = 0; k < flow.radius.size(); ++k) {
    const double per_r = 1 / flow.radius[k];
    for (std::size_t n = k * points_; n < (k + 1) * points_; ++n) {
      const double up = u_.r[n];
      const double south = u_.theta[n];
      const double east = u_.phi[n];
      const double square = south * south + east * east;
      const double across = south * radial_gradient_.theta[n] + east * radial_gradient_.phi[n];
      force_.r[n] = up * shear_.r[n] + per_r * (across - square);
      force_.theta[n] = up * shear_.theta[n] + per_r * (up * south - vorticity_[n] * east);
      force_.phi[n] = up * shear_.phi[n] + per_r * (up * east + vorticity_[n] * south);
      potential_[n] = per_r * square / 2;
    }
  }
  advect_scalar(flow.radius);
  result_.scalars.resize(flow.value.scalars.size());
  analyze();
  for (std::size_t n = 1; n < result_.scalars.size(); ++n) {
    take_scalar(flow, n);
    advect_scalar(flow.radius);
    transform_.analyze(carried_, result_.scalars[n]);
  }
  return result_;
}

void NonlinearTerms::set_cargo(const FlowOnSpheres& cargo) {
  take(cargo);
  synthesize_horizontal_derivative(cargo.value.spheroidal, convergence_);
}

const HarmonicFlow& NonlinearTerms::advection_by(const HarmonicFlow& carrier, double radius) {
  Vector v;
  Values v_vorticity;
  Values v_convergence;
  synthesize(carrier.radial, carrier.spheroidal, carrier.toroidal, v);
  synthesize_horizontal_derivative(carrier.toroidal, v_vorticity);
  synthesize_horizontal_derivative(carrier.spheroidal, v_convergence);
  const double per_r = 1 / radius;
  stream_.resize(carried_.size());
  for (std::size_t start = 0; start < carried_.size(); start += points_) {
    for (std::size_t i = 0, n = start; i < points_; ++i, ++n) {
      const auto across = [&](const Vector& other) {
        return v.theta[i] * other.theta[n] + v.phi[i] * other.phi[n];
      };
      const double swell = u_.r[n] - convergence_[n] / 2;
      const double turn_theta = -vorticity_[n] * v.phi[i] - v_vorticity[i] * u_.phi[n];
      const double turn_phi = vorticity_[n] * v.theta[i] + v_vorticity[i] * u_.theta[n];
      force_.r[n] = v.r[i] * shear_.r[n] + per_r * (across(radial_gradient_) - across(u_));
      force_.theta[n] =
          v.r[i] * shear_.theta[n] +
          per_r * (swell * v.theta[i] + (turn_theta + v_convergence[i] * u_.theta[n]) / 2);
      force_.phi[n] = v.r[i] * shear_.phi[n] +
                      per_r * (swell * v.phi[i] + (turn_phi + v_convergence[i] * u_.phi[n]) / 2);
      potential_[n] = per_r * across(u_) / 2;
      stream_[n] = per_r * (v.phi[i] * u_.theta[n] - v.theta[i] * u_.phi[n]) / 2;
      carried_[n] = v.r[i] * scalar_gradient_.r[n] + per_r * across(scalar_gradient_);
    }
  }
  analyze();
  add_potential(stream_, result_.toroidal);
  return result_;
}

void NonlinearTerms::cross(const HarmonicVector& a, const HarmonicVector& b,
                           HarmonicVector& result) {
  result.resize(a.radial.size());
  Vector one;
  Vector two;
  for_each_group(static_cast<int>(a.radial.size() / modes_), [&](Range levels) {
    const auto some = [&](auto& all) {
      return std::span(all).subspan(levels.begin * modes_, levels.size() * modes_);
    };
    synthesize(some(a.radial), some(a.spheroidal), some(a.toroidal), one);
    synthesize(some(b.radial), some(b.spheroidal), some(b.toroidal), two);
    for (std::size_t n = 0; n < one.r.size(); ++n) {
      const double up = one.theta[n] * two.phi[n] - one.phi[n] * two.theta[n];
      const double south = one.phi[n] * two.r[n] - one.r[n] * two.phi[n];
      one.phi[n] = one.r[n] * two.theta[n] - one.theta[n] * two.r[n];
      one.theta[n] = south;
      one.r[n] = up;
    }
    transform_.analyze(one.r, some(result.radial));
    transform_.analyze(one.theta, one.phi, some(result.spheroidal), some(result.toroidal));
  });
}

}  // namespace stiles
