#include "physics/background.hpp"

#include <algorithm>
#include <cmath>

namespace stiles {
namespace {

/// From 0 at x ≤ 0 to 1 at x ≥ 1, with two continuous derivatives.
double smooth_step(double x) {
  x = std::clamp(x, 0.0, 1.0);
  return x * x * x * (10 + x * (6 * x - 15));
}

/// Of a smooth function, by three-point Gauss rules on equal panels.
double integral(const auto& function, double from, double to) {
  constexpr int panels = 32;
  if (from >= to) return 0;
  const double length = (to - from) / panels;
  const double offset = std::sqrt(0.15) * length;
  double sum = 0;
  for (int n = 0; n < panels; ++n) {
    const double middle = from + (n + 0.5) * length;
    sum += 8 * function(middle) + 5 * (function(middle - offset) + function(middle + offset));
  }
  return sum * length / 18;
}

}  // namespace

Background::Background(const Star& star, const Forcing& forcing)
    : star_(star), forcing_(forcing), base_(star.inner_radius()) {
  const double beta = star.aspect_ratio;
  const double xi_top =
      (beta + 1) / (beta * std::exp(star.density_scale_heights / star.polytropic_index) + 1);
  c0_ = (2 * xi_top - beta - 1) / (1 - beta);
  c1_ = (1 + beta) * (1 - xi_top) / ((1 - beta) * (1 - beta));
  if (const StableLayer& layer = forcing.stable_layer; layer.top > 0) {
    base_ = layer.top * star.radius;
    rise_ = layer.width > 0 ? layer.width * star.radius : star.depth() / 10;
    fade_ = std::min(rise_, (star.radius - base_) / 4);
  }
  entropy_scale_ = forcing.entropy_drop / ambient_entropy(base_);
}

double Background::inverse_density(double r) const {
  return std::pow(xi(r), -star_.polytropic_index);
}

// The paper's ρ_c and T_c are the values at mid-depth, where ξ = 1, not those at the bottom.
double Background::density(double r) const {
  if (star_.boussinesq) return star_.inner_density;
  return star_.inner_density * inverse_density(star_.inner_radius()) / inverse_density(r);
}

double Background::temperature(double r) const {
  // It enters no equation there, and only scales the luminosity.
  if (star_.boussinesq) return gravity(star_.radius) * star_.depth() / star_.heat_capacity;
  return star_.gravitational_constant * star_.mass / (star_.heat_capacity * c1_ * star_.depth()) *
         xi(r);
}

double Background::temperature_slope(double r) const {
  return star_.boussinesq ? 0 : -c1_ * star_.depth() / (r * r * xi(r));
}

double Background::gravity(double r) const {
  const double attraction = star_.gravitational_constant * star_.mass;
  return star_.boussinesq ? attraction * r / std::pow(star_.radius, 3) : attraction / (r * r);
}

double Background::ambient_entropy(double r) const {
  const auto rise = [&](double from, double to) {
    return integral([&](double at) { return ambient_entropy_gradient(at); }, std::max(r, from), to);
  };
  const double faded = fade_ > 0 ? std::max(r, base_ + fade_) : r;
  const double above = entropy_scale_ * (conductive(star_.radius) - conductive(faded));
  if (fade_ == 0) return above;
  return above - rise(base_, base_ + fade_) - rise(base_ - rise_, base_) - rise(r, base_ - rise_);
}

double Background::ambient_entropy_gradient(double r) const {
  if (fade_ == 0) return conductive_gradient(r);
  if (r >= base_) return smooth_step((r - base_) / fade_) * conductive_gradient(r);
  const double frequency = forcing_.stable_layer.buoyancy_frequency;
  return smooth_step((base_ - r) / rise_) * frequency * frequency / buoyancy(r);
}

double Background::conductive_gradient(double r) const {
  if (star_.boussinesq) return -entropy_scale_ / (r * r);
  const double xi_gradient = -c1_ * star_.depth() / (r * r);
  return entropy_scale_ * star_.polytropic_index * inverse_density(r) / xi(r) * xi_gradient;
}

}  // namespace stiles
