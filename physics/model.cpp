#include "physics/model.hpp"

#include <cmath>

namespace stiles {

Background::Background(const Star& star, const Forcing& forcing) : star_(star) {
  const double beta = star.aspect_ratio;
  const double xi_top =
      (beta + 1) / (beta * std::exp(star.density_scale_heights / star.polytropic_index) + 1);
  c0_ = (2 * xi_top - beta - 1) / (1 - beta);
  c1_ = (1 + beta) * (1 - xi_top) / ((1 - beta) * (1 - beta));
  entropy_scale_ =
      forcing.entropy_drop / (inverse_density(star.radius) - inverse_density(star.inner_radius()));
}

double Background::inverse_density(double r) const {
  return std::pow(xi(r), -star_.polytropic_index);
}

// The paper's ρ_c and T_c are the values at mid-depth, where ξ = 1, not those at the bottom.
double Background::density(double r) const {
  return star_.inner_density * inverse_density(star_.inner_radius()) / inverse_density(r);
}

double Background::temperature(double r) const {
  return star_.gravitational_constant * star_.mass / (star_.heat_capacity * c1_ * star_.depth()) *
         xi(r);
}

double Background::gravity(double r) const {
  return star_.gravitational_constant * star_.mass / (r * r);
}

double Background::ambient_entropy(double r) const {
  return entropy_scale_ * (inverse_density(star_.radius) - inverse_density(r));
}

double Background::ambient_entropy_gradient(double r) const {
  const double xi_gradient = -c1_ * star_.depth() / (r * r);
  return entropy_scale_ * star_.polytropic_index * inverse_density(r) / xi(r) * xi_gradient;
}

}  // namespace stiles
