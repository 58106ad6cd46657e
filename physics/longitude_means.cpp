#include "physics/longitude_means.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numbers>
#include <sstream>
#include <string_view>

#include "core/simd.hpp"

namespace stiles {
namespace {

constexpr std::array velocity_parts{Variable::u_r, Variable::u_theta, Variable::u_phi};
constexpr std::array field_parts{Variable::b_r, Variable::b_theta, Variable::b_phi};

/// "cm s-1" and "erg cm-3" give "cm-2 erg s-1".
std::string product_of_units(std::string_view a, std::string_view b) {
  std::map<std::string, int> powers;
  std::istringstream factors(std::string(a) + " " + std::string(b));
  for (std::string factor; factors >> factor;) {
    if (factor == "1") continue;
    const std::size_t power = factor.find_first_of("-123456789");
    powers[factor.substr(0, power)] +=
        power == std::string::npos ? 1 : std::stoi(factor.substr(power));
  }
  std::string product;
  for (const auto& [unit, power] : powers) {
    if (power == 0) continue;
    product += (product.empty() ? "" : " ") + unit + (power == 1 ? "" : std::to_string(power));
  }
  return product.empty() ? "1" : product;
}

/// The mean of `term(i)` over a circle, for terms that vanish on the padding.
template <class Term>
double circle_mean(int longitudes, Term term) {
  Pack<double> sums(0.0);
  for_each_pack<double>(longitudes, [&](int i) { sums += term(i); });
  return sum_of_lanes(sums) / longitudes;
}

}  // namespace

LongitudeMeans::LongitudeMeans(Variables variables)
    : variables_(std::move(variables)),
      first_velocity_(index_of(Variable::u_r)),
      first_field_(index_of(Variable::b_r)),
      magnetic_(first_field_ < variables_.size()),
      fields_(variables_.size()),
      departures_(variables_.size()) {
  for (const Variable& variable : variables_) {
    quantities_.push_back({std::string(variable.name), "mean " + std::string(variable.description),
                           std::string(variable.units)});
  }
  const auto add_stress = [&](const std::array<Variable, 3>& parts) {
    for (std::size_t a = 0; a < 3; ++a) {
      for (std::size_t b = a; b < 3; ++b) add_covariance(parts.at(a), parts.at(b));
    }
  };
  add_stress(velocity_parts);
  add_covariance(Variable::u_r, Variable::entropy);
  add_covariance(Variable::u_theta, Variable::entropy);
  add_covariance(Variable::entropy, Variable::entropy);
  add_covariance(Variable::u_r, Variable::pressure);
  if (magnetic_) add_stress(field_parts);
  const std::size_t first_tracer = flow_variables().size() + (magnetic_ ? field_parts.size() : 0);
  for (const Variable& tracer : std::span(variables_).subspan(first_tracer)) {
    for (const Variable& other : {Variable::u_r, Variable::u_theta, tracer}) {
      add_covariance(other, tracer);
    }
  }
  quantities_.push_back({"kinetic_flux", "mean of u_r |u|^2/2", "cm3 s-3"});
  if (!magnetic_) return;
  quantities_.push_back({"poynting_flux", "outward mean of b x (u x b)/(4 pi)", "erg cm-2 s-1"});
  for (const std::string part : {"r", "theta", "phi"}) {
    quantities_.push_back({"emf_" + part, "mean of u' x b', along " + part, "cm gauss s-1"});
  }
}

std::size_t LongitudeMeans::index_of(const Variable& variable) const {
  return std::ranges::find(variables_, variable) - variables_.begin();
}

void LongitudeMeans::add_covariance(const Variable& a, const Variable& b) {
  pairs_.emplace_back(index_of(a), index_of(b));
  const std::string first(a.name);
  const std::string second(b.name);
  quantities_.push_back({first + "_" + second, "mean of " + first + "' " + second + "'",
                         product_of_units(a.units, b.units)});
}

[[gnu::flatten]] void LongitudeMeans::measure_circle(std::size_t offset, int longitudes,
                                                     std::vector<double>& results) {
  const auto departure = [&](std::size_t n) { return Row<const double>{departures_[n].data()}; };
  results.clear();
  for (std::size_t n = 0; n < variables_.size(); ++n) {
    const Row<double> circle{departures_[n].data()};
    std::copy_n(&fields_[n][offset], longitudes, circle.data);
    const double mean = circle_mean(longitudes, [&](int i) { return circle[i]; });
    for_each_pack<double>(longitudes, [&](int i) { circle.set(i, circle[i] - mean); });
    std::fill(circle.data + longitudes, circle.data + padded<double>(longitudes), 0.0);
    results.push_back(mean);
  }
  for (const auto& pair : pairs_) {
    results.push_back(circle_mean(
        longitudes,
        [a = departure(pair.first), b = departure(pair.second)](int i) { return a[i] * b[i]; }));
  }

  struct Vector {
    std::array<Row<const double>, 3> departure;
    std::array<double, 3> mean;

    std::array<Pack<double>, 3> operator[](int i) const {
      return {departure[0][i] + mean[0], departure[1][i] + mean[1], departure[2][i] + mean[2]};
    }
  };
  const auto vector = [&](std::size_t n) {
    return Vector{{departure(n), departure(n + 1), departure(n + 2)},
                  {results[n], results[n + 1], results[n + 2]}};
  };
  const Row<const double> inside{on_circle_.data()};
  const Vector flow = vector(first_velocity_);
  results.push_back(circle_mean(longitudes, [&](int i) {
    const auto u = flow[i];
    return inside[i] * u[0] * (u[0] * u[0] + u[1] * u[1] + u[2] * u[2]) * 0.5;
  }));
  if (!magnetic_) return;

  const Vector field = vector(first_field_);
  const double poynting = circle_mean(longitudes, [&](int i) {
    const auto u = flow[i];
    const auto b = field[i];
    return inside[i] * (u[0] * (b[1] * b[1] + b[2] * b[2]) - b[0] * (u[1] * b[1] + u[2] * b[2]));
  });
  results.push_back(poynting / (4 * std::numbers::pi));
  for (std::size_t part = 0; part < 3; ++part) {
    const std::size_t next = (part + 1) % 3;
    const std::size_t last = (part + 2) % 3;
    results.push_back(circle_mean(longitudes, [&](int i) {
      return flow.departure[next][i] * field.departure[last][i] -
             flow.departure[last][i] * field.departure[next][i];
    }));
  }
}

std::vector<double> LongitudeMeans::measure(Solver& solver) {
  const Block block = solver.block();
  const GridSize grid = solver.mesh().size();
  on_circle_.assign(block.longitudes, 1);
  on_circle_.resize(padded<double>(block.longitudes));
  for (std::size_t n = 0; n < variables_.size(); ++n) {
    fields_[n].resize(block.points());
    departures_[n].resize(on_circle_.size());
    solver.read(variables_[n], fields_[n]);
  }
  const std::size_t nodes = std::size_t{1} * grid.radius * grid.latitude;
  std::vector<double> means(quantities_.size() * nodes);
  std::vector<double> results;
  for_each_row(block, [&](int k, int j) {
    measure_circle(block.row_offset(k, j), block.longitudes, results);
    for (std::size_t n = 0; n < results.size(); ++n) {
      means[n * nodes + k * grid.latitude + j] = results[n];
    }
  });
  return means;
}

}  // namespace stiles
