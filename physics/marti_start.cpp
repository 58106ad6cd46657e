#include "physics/marti_start.hpp"

#include <cmath>
#include <initializer_list>
#include <numbers>

namespace stiles {
namespace {

using std::numbers::pi, std::numbers::sqrt3;

double marti_value(const Variable& variable, double r, double theta, double phi) {
  const auto series = [r](std::initializer_list<double> factors) {  // in r², the highest first
    double sum = 0;
    for (const double factor : factors) sum = sum * r * r + factor;
    return sum;
  };
  const double sine = std::sin(theta), cosine = std::cos(theta);
  const double x = std::cos(phi), y = std::sin(phi);
  const double a = 3 * series({29, -217, 343, -147}), b = 14 * series({27, 39, -125, -9});
  if (variable == Variable::entropy) {
    return 1e-5 / 8 * std::sqrt(35 / pi) * std::pow(r * sine, 3) * (1 - r * r) *
           (std::cos(3 * phi) + std::sin(3 * phi));
  }
  if (variable == Variable::u_theta) return -10 * r * r * cosine * (a * x + b * y) / (7 * sqrt3);
  if (variable == Variable::u_phi) {
    return -5 * r / 5544 *
           (7 * series({20790, 1881, -15345, -58113, 43700}) * sine +
            10395 * series({70, -167, 115, -9, 0}) * std::sin(3 * theta) +
            528 * sqrt3 * r * std::cos(2 * theta) * (b * x - a * y));
  }
  if (variable == Variable::b_theta) return 1.5 * r * series({-3, 6, -4, 1}) * (x + y);
  if (variable != Variable::b_phi) return 0;
  return 0.75 * r * (1 - r * r) * cosine *
         (3 * r * series({4, -5, 2}) * sine + 2 * series({3, -3, 1}) * (x - y));
}

}  // namespace

FlowSource marti_start(const Mesh& mesh, Block block, const Equations& equations) {
  const Star& star = equations.background.star();
  const double eta = equations.diffusion.resistivity(1, 0);
  const double speed = eta / star.radius;
  const double drop = equations.background.forcing().entropy_drop;
  const double field = std::sqrt(8 * pi * star.inner_density * eta * star.rotation_rate);
  return [=, &mesh](Variable variable, std::span<double> values) {
    const double unit = variable == Variable::entropy           ? 2 * drop
                        : variable.units == Variable::u_r.units ? speed
                                                                : field;
    for_each_row(block, [&](int k, int j) {
      for (int i = 0; i < block.longitudes; ++i) {
        values[block.row_offset(k, j) + i] =
            unit * marti_value(variable, mesh.radius[k] / mesh.radius.back(),
                               pi / 2 - mesh.latitude[j], mesh.longitude(i));
      }
    });
  };
}

}  // namespace stiles
