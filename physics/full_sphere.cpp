#include "physics/full_sphere.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "physics/curves.hpp"

namespace stiles {
namespace {

double top_gravity(const Star& star) {
  return star.gravitational_constant * star.mass / (star.radius * star.radius);
}

class UniformSphere : public Structure {
 public:
  explicit UniformSphere(const Star& star) : star_(star) {}

  double density(double /*r*/) const override { return star_.inner_density; }
  double temperature(double /*r*/) const override { return buoyancy(star_.radius) * star_.radius; }
  double gravity(double r) const override { return top_gravity(star_) * r / star_.radius; }
  double buoyancy(double r) const override { return gravity(r) / star_.heat_capacity; }
  double density_slope(double /*r*/) const override { return 0; }
  double temperature_slope(double /*r*/) const override { return 0; }

 private:
  Star star_;
};

/// θ″ + 2θ′/ξ = −θⁿ, with θ = 1 at the centre, in even steps up to `end`.
struct EmdenSolution {
  static constexpr int steps = 1000;

  EmdenSolution(double index, double end) : step(end / steps) {
    using Pair = std::array<double, 2>;  // θ and θ′
    const auto rate = [&](double xi, Pair y, double length, Pair along) -> Pair {
      for (const int n : {0, 1}) y[n] += length * along[n];
      return {y[1], -std::pow(std::max(y[0], 0.0), index) - 2 * y[1] / (xi + length)};
    };
    Pair y{};
    for (int n = 0; n <= steps; ++n) {
      const double xi = n * step, x = xi * xi;
      if (n < 2 || xi < 0.05) {  // The series, where 1/ξ is large.
        const double second = index / 120, third = index * (8 * index - 5) / 15120;
        y = {1 - x * (1.0 / 6 - x * (second - x * third)),
             -xi * (1.0 / 3 - x * (4 * second - 6 * x * third))};
      } else {
        const double from = xi - step;
        const Pair a = rate(from, y, 0, {}), b = rate(from, y, step / 2, a);
        const Pair c = rate(from, y, step / 2, b), d = rate(from, y, step, c);
        for (const int i : {0, 1}) y[i] += step / 6 * (a[i] + 2 * (b[i] + c[i]) + d[i]);
      }
      theta.push_back(y[0]);
      slope.push_back(y[1]);
    }
  }

  /// At a fraction of the end, by Hermite's cubic.
  double theta_at(double fraction) const {
    const int n = static_cast<int>(fraction * steps);
    const double t = fraction * steps - n, rise = theta[n + 1] - theta[n];
    return theta[n] + t * rise +
           t * (1 - t) * std::lerp(step * slope[n] - rise, rise - step * slope[n + 1], t);
  }

  /// Up to where θ has fallen by the star's contrast. It is NaN if that is too far for the steps.
  static EmdenSolution of(const Star& star) {
    const double index = star.polytropic_index;
    const auto falls_short = [&](double end) {
      const EmdenSolution trial(index, end);
      return trial.theta.back() > std::exp(-star.density_scale_heights / index) *
                                      std::abs(trial.theta_at(star.aspect_ratio));
    };
    double low = 0, high = 50;
    if (falls_short(high)) return {index, std::nan("")};
    for (int halving = 0; halving < 56; ++halving) {
      const double middle = (low + high) / 2;
      (falls_short(middle) ? low : high) = middle;
    }
    return {index, low};
  }

  /// Against (ξ/end)², in which θ and θ′/ξ are smooth, so that both are even in r to all orders.
  template <class Value>
  Spline spline(Value value) const {
    std::vector<double> nodes, values;
    for (int n = 0; n <= steps; n += 5) {
      nodes.push_back(std::pow(1.0 * n / steps, 2));
      values.push_back(value(n));
    }
    return {nodes, values};
  }

  double step;
  std::vector<double> theta, slope;
};

class LaneEmden : public Structure {
 public:
  LaneEmden(const Star& star, const EmdenSolution& solution)
      : star_(star),
        theta_(solution.spline([&](int n) { return solution.theta[n]; })),
        mean_density_(solution.spline(
            [&](int n) { return n == 0 ? 1 : -3 * solution.slope[n] / (n * solution.step); })) {
    const double volume = 4 * std::numbers::pi / 3 * std::pow(star.radius, 3);
    const double end = solution.step * EmdenSolution::steps;
    central_density_ = star.mass / volume / mean_density_(1);
    // On an adiabat, dT/dr = −g/c_p.
    central_temperature_ =
        -top_gravity(star) * star.radius / (star.heat_capacity * end * solution.slope.back());
  }

  double density(double r) const override {
    return central_density_ * std::pow(theta_(squared(r)), star_.polytropic_index);
  }
  double temperature(double r) const override { return central_temperature_ * theta_(squared(r)); }
  double gravity(double r) const override {
    return 4 * std::numbers::pi / 3 * star_.gravitational_constant * central_density_ *
           mean_density_(squared(r)) * r;
  }
  double buoyancy(double r) const override { return gravity(r) / star_.heat_capacity; }
  double density_slope(double r) const override {
    return star_.polytropic_index * temperature_slope(r);
  }
  double temperature_slope(double r) const override { return -buoyancy(r) / temperature(r); }

 private:
  double squared(double r) const { return r * r / (star_.radius * star_.radius); }

  Star star_;
  Spline theta_;
  Spline mean_density_;  // within a radius, over the central one
  double central_density_;
  double central_temperature_;
};

}  // namespace

std::shared_ptr<const Structure> full_sphere(const Star& star) {
  if (star.boussinesq) return std::make_shared<UniformSphere>(star);
  return std::make_shared<LaneEmden>(star, EmdenSolution::of(star));
}

}  // namespace stiles
