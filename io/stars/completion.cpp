#include "io/stars/completion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "spectral/radial.hpp"

namespace stiles {
namespace {

using Column = StellarModel::Column;

/// Differences of a table leave a noise of about 0.002 in ∇_ad − ∇, far above its true size in a
/// convection zone. Beneath such a zone it passes this within 0.002 R.
constexpr double least_subadiabatic = 0.004;

template <class Formula>
Column at_each_point(const StellarModel& model, const Formula& formula) {
  Column values;
  for (std::size_t n = 0; n < model.radius.size(); ++n) values.push_back(formula(n));
  return values;
}

Column log_pressure_of(const StellarModel& model) {
  return at_each_point(model, [&](std::size_t n) { return std::log(model.pressure[n]); });
}

/// −(1/ρ) dP/dr, in the units of the model's radii.
Column hydrostatic_gravity(const StellarModel& model) {
  const Column log_pressure = log_pressure_of(model);
  return at_each_point(model, [&](std::size_t n) {
    const Range near =
        stencil_around(static_cast<int>(n), 5, static_cast<int>(model.radius.size()));
    const Column weights = difference_weights(
        std::span(model.radius).subspan(near.begin, near.size()), model.radius[n], 1);
    double slope = 0;
    for (int m = near.begin; m < near.end; ++m)
      slope += weights[m - near.begin] * (log_pressure[m] - log_pressure[n]);
    return -slope * model.pressure[n] / model.density[n];
  });
}

/// In fractions x, hydrostatic balance is −(1/ρ) dP/dx = G R² ∫ 4πρx² dx / x², which gives R. Zero
/// unless the table is of a whole star that holds itself together.
double radius_from_balance(const StellarModel& model) {
  const Column& x = model.radius;
  if (model.pressure.empty() || x.front() > 0.05) return 0;
  const Column pull = hydrostatic_gravity(model);
  const auto shell = [&](std::size_t n) {
    return 4 * std::numbers::pi * model.density[n] * x[n] * x[n];
  };
  Column estimates;
  double mass = shell(0) * x[0] / 3;
  for (std::size_t n = 1; n < x.size() && x[n] < 0.9; ++n) {
    mass += (shell(n - 1) + shell(n)) / 2 * (x[n] - x[n - 1]);
    if (x[n] > 0.3 && pull[n] > 0)
      estimates.push_back(x[n] * std::sqrt(pull[n] / (model.gravitational_constant * mass)));
  }
  if (estimates.size() < 4) return 0;
  std::ranges::sort(estimates);
  const std::size_t quarter = estimates.size() / 4;
  return estimates[3 * quarter] < 1.002 * estimates[quarter] ? estimates[2 * quarter] : 0;
}

class Completion {
 public:
  Completion(StellarModel& model, const ModelHints& hints) : model_(model), hints_(hints) {}

  std::vector<std::string> run() {
    if (model_.gravitational_constant == 0)
      model_.gravitational_constant = hints_.gravitational_constant;
    find_radius();
    find_gravity();
    find_n2();
    find_heat_capacity();
    return notes_;
  }

 private:
  void find_radius() {
    if (model_.surface_radius > 0) return;
    double& radius = model_.surface_radius;
    const char* source = "star.radius";
    radius = hints_.radius;
    if (!model_.radius_is_fraction) {
      if (radius == 0)
        std::tie(radius, source) = std::pair(model_.radius.back(), "its outermost point");
    } else {
      const double balanced = radius_from_balance(model_);
      if (balanced > 0 && std::abs(radius / balanced - 1) > 1e-3) {
        std::tie(radius, source) = std::pair(balanced, "hydrostatic balance");
      }
      if (radius == 0) radius = hints_.inherited_radius;
      if (radius == 0) model_.refuse("it gives only r/R; give R as star.radius");
      for (double& r : model_.radius) r *= radius;
    }
    notes_.push_back(
        fmt::format("The file does not state its radius, which is taken from {}", source));
  }

  void find_gravity() {
    if (!model_.gravity.empty()) return;
    if (!model_.mass.empty()) {
      model_.gravity = at_each_point(model_, [&](std::size_t n) {
        return model_.gravitational_constant * model_.mass[n] / std::pow(model_.radius[n], 2);
      });
    } else if (!model_.pressure.empty()) {
      model_.gravity = hydrostatic_gravity(model_);
      notes_.emplace_back(
          "The file has no mass or gravity, so gravity is from hydrostatic balance");
    } else {
      model_.refuse(
          "it lacks a column for gravity, for the mass within r in g, or for pressure; one is "
          "needed");
    }
  }

  /// d ln ρ/d ln P − 1/Γ₁, over a fiftieth of a pressure scale height to each side.
  Column differenced_excess() const {
    const Column log_pressure = log_pressure_of(model_);
    const auto softness = [&](std::size_t n) {
      return model_.gamma_1.empty() ? 0.6 : 1 / model_.gamma_1[n];
    };
    Column height;   // −ln P
    Column entropy;  // ∫ (d ln P/Γ₁ − d ln ρ)
    double adiabat = 0;
    for (std::size_t n = 0; n < log_pressure.size(); ++n) {
      if (n > 0)
        adiabat += (softness(n) + softness(n - 1)) / 2 * (log_pressure[n] - log_pressure[n - 1]);
      if (n > 0 && -log_pressure[n] <= height.back()) continue;
      height.push_back(-log_pressure[n]);
      entropy.push_back(adiabat - std::log(model_.density[n]));
    }
    if (height.size() < 2) model_.refuse("its pressure does not fall outwards");
    return at_each_point(model_, [&](std::size_t n) {
      const double low = std::max(-log_pressure[n] - 0.02, height.front());
      const double high = std::min(-log_pressure[n] + 0.02, height.back());
      return high > low
                 ? (value_at(height, entropy, high) - value_at(height, entropy, low)) / (high - low)
                 : 0;
    });
  }

  void find_n2() {
    const StellarModel& m = model_;
    if (m.n2.empty() && !m.discriminant.empty()) {
      model_.n2 = at_each_point(
          m, [&](std::size_t n) { return m.discriminant[n] * m.gravity[n] / m.radius[n]; });
    }
    if (!m.n2.empty() || m.pressure.empty()) return;
    const bool has_criterion = !m.nabla_radiative.empty() && !m.nabla_ad.empty();
    const bool has_gradients = !m.nabla.empty() && !m.nabla_ad.empty();
    if (!has_criterion && !has_gradients && m.mixing_type.empty() && m.gamma_1.empty()) return;
    const Column excess =
        has_gradients ? at_each_point(m, [&](std::size_t n) { return m.nabla_ad[n] - m.nabla[n]; })
                      : differenced_excess();
    const auto convects = [&](std::size_t n) {
      if (has_criterion) return m.nabla_radiative[n] > m.nabla_ad[n];
      return m.mixing_type.empty() ? excess[n] < least_subadiabatic : m.mixing_type[n] == 1;
    };
    model_.n2 = at_each_point(m, [&](std::size_t n) {
      const double unit = m.gravity[n] * m.gravity[n] * m.density[n] / m.pressure[n];
      return convects(n) ? 0 : unit * std::max(excess[n], least_subadiabatic);
    });
    notes_.push_back(
        fmt::format("The file has no N², so its radiative zone is estimated from {}",
                    has_gradients ? "gradT and grada" : "differences of density and pressure"));
  }

  /// With ∇_ad = Pδ/(ρ T c_p), which is 1 − 1/Γ₁ in an ideal gas.
  void find_heat_capacity() {
    const StellarModel& m = model_;
    const auto from_gradient = [&](const auto& nabla_ad) {
      return at_each_point(m, [&](std::size_t n) {
        return m.pressure[n] / (m.density[n] * m.temperature[n] * nabla_ad(n));
      });
    };
    if (!m.heat_capacity.empty() && !m.delta.empty()) {
      model_.heat_capacity =
          at_each_point(m, [&](std::size_t n) { return m.heat_capacity[n] / m.delta[n]; });
    } else if (!m.nabla_ad.empty() && !m.pressure.empty()) {
      model_.heat_capacity = from_gradient([&](std::size_t n) { return m.nabla_ad[n]; });
    } else if (!m.heat_capacity.empty()) {
      notes_.emplace_back("The file has no δ or ∇_ad, so the buoyancy is g/c_p");
    } else if (hints_.heat_capacity > 0) {
      model_.heat_capacity.assign(m.radius.size(), hints_.heat_capacity);
      notes_.emplace_back(
          "The file has no c_p or ∇_ad, so the buoyancy is g over star.heat_capacity");
    } else if (!m.gamma_1.empty() && !m.pressure.empty()) {
      model_.heat_capacity = from_gradient([&](std::size_t n) { return 1 - 1 / m.gamma_1[n]; });
      notes_.emplace_back(
          "The file has no c_p or ∇_ad, so the buoyancy is that of an ideal gas with its Γ₁");
    }
    model_.delta.clear();
  }

  StellarModel& model_;
  const ModelHints& hints_;
  std::vector<std::string> notes_;
};

}  // namespace

std::vector<std::string> complete_model(StellarModel& model, const ModelHints& hints) {
  return Completion(model, hints).run();
}

}  // namespace stiles
