#include "physics/structure.hpp"

#include <cmath>
#include <numbers>

#include "physics/curves.hpp"
#include "physics/full_sphere.hpp"

namespace stiles {
namespace {

/// Splines of the logarithms, which stay positive and vary gently.
class TabulatedStar : public Structure {
 public:
  explicit TabulatedStar(const StarProfile& profile)
      : unit_(profile.model_radius),
        density_(of_logarithm(profile.radius, profile.density)),
        temperature_(of_logarithm(profile.radius, profile.temperature)),
        gravity_(of_logarithm(profile.radius, regular_gravity(profile))),
        heat_capacity_over_delta_(of_logarithm(profile.radius, profile.heat_capacity_over_delta)),
        has_centre_(profile.radius.front() == 0) {}

  double density(double r) const override { return std::exp(density_(r / unit_)); }
  double temperature(double r) const override { return std::exp(temperature_(r / unit_)); }
  double gravity(double r) const override { return lever(r) * std::exp(gravity_(r / unit_)); }
  double buoyancy(double r) const override {
    return lever(r) * std::exp(gravity_(r / unit_) - heat_capacity_over_delta_(r / unit_));
  }
  double density_slope(double r) const override { return density_.slope(r / unit_) / unit_; }
  double temperature_slope(double r) const override {
    return temperature_.slope(r / unit_) / unit_;
  }

 private:
  static Spline of_logarithm(const std::vector<double>& nodes, std::vector<double> values) {
    for (double& value : values) value = std::log(value);
    return {nodes, values};
  }

  /// In a full sphere it is g/r, which is 4πGρ/3 at the centre.
  static std::vector<double> regular_gravity(const StarProfile& profile) {
    std::vector<double> values = profile.gravity;
    if (profile.radius.front() > 0) return values;
    values[0] = 4 * std::numbers::pi / 3 * profile.gravitational_constant * profile.density[0];
    for (std::size_t n = 1; n < values.size(); ++n)
      values[n] /= profile.radius[n] * profile.model_radius;
    return values;
  }
  double lever(double r) const { return has_centre_ ? r : 1; }

  double unit_;
  Spline density_, temperature_, gravity_, heat_capacity_over_delta_;
  bool has_centre_;
};

}  // namespace

std::shared_ptr<const Structure> Structure::of(const Star& star) {
  if (!star.table.taken.empty()) return std::make_shared<TabulatedStar>(star.table.taken);
  return star.aspect_ratio == 0 || star.is_lane_emden() ? full_sphere(star)
                                                        : std::make_shared<Polytrope>(star);
}

Polytrope::Polytrope(const Star& star) : star_(star) {
  const double beta = star.aspect_ratio;
  const double xi_top =
      (beta + 1) / (beta * std::exp(star.density_scale_heights / star.polytropic_index) + 1);
  c0_ = (2 * xi_top - beta - 1) / (1 - beta);
  c1_ = (1 + beta) * (1 - xi_top) / ((1 - beta) * (1 - beta));
}

double Polytrope::inverse_density(double r) const {
  return std::pow(xi(r), -star_.polytropic_index);
}

// The paper's ρ_c and T_c are the values at mid-depth, where ξ = 1, not those at the bottom.
double Polytrope::density(double r) const {
  if (star_.boussinesq) return star_.inner_density;
  return star_.inner_density * inverse_density(star_.inner_radius()) / inverse_density(r);
}

double Polytrope::temperature(double r) const {
  // It enters no equation there, and only scales the luminosity.
  if (star_.boussinesq) return gravity(star_.radius) * star_.depth() / star_.heat_capacity;
  return star_.gravitational_constant * star_.mass / (star_.heat_capacity * c1_ * star_.depth()) *
         xi(r);
}

double Polytrope::temperature_slope(double r) const {
  return star_.boussinesq ? 0 : -c1_ * star_.depth() / (r * r * xi(r));
}

double Polytrope::gravity(double r) const {
  const double attraction = star_.gravitational_constant * star_.mass;
  return star_.boussinesq ? attraction * r / std::pow(star_.radius, 3) : attraction / (r * r);
}

double Polytrope::conductive_fall(double factor, double r) const {
  if (star_.boussinesq) return -factor / (r * r);
  const double xi_gradient = -c1_ * star_.depth() / (r * r);
  return factor * star_.polytropic_index * inverse_density(r) / xi(r) * xi_gradient;
}

}  // namespace stiles
