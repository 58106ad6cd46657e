#include "physics/background.hpp"

#include <cmath>

namespace stiles {

Background::Background(const Star& star, const Forcing& forcing) : star_(star), forcing_(forcing) {
  const double beta = star.aspect_ratio;
  const double xi_top =
      (beta + 1) / (beta * std::exp(star.density_scale_heights / star.polytropic_index) + 1);
  c0_ = (2 * xi_top - beta - 1) / (1 - beta);
  c1_ = (1 + beta) * (1 - xi_top) / ((1 - beta) * (1 - beta));
  entropy_scale_ =
      forcing.entropy_drop / (conductive(star.radius) - conductive(star.inner_radius()));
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
  return entropy_scale_ * (conductive(star_.radius) - conductive(r));
}

double Background::ambient_entropy_gradient(double r) const {
  if (star_.boussinesq) return -entropy_scale_ / (r * r);
  const double xi_gradient = -c1_ * star_.depth() / (r * r);
  return entropy_scale_ * star_.polytropic_index * inverse_density(r) / xi(r) * xi_gradient;
}

}  // namespace stiles
