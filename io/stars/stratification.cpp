#include "io/stars/stratification.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/stars/differences.hpp"
#include "io/stars/matter.hpp"

namespace stiles {
namespace {

using Column = StellarModel::Column;

/// Differences of a table leave a noise of about 0.002 in ∇_ad − ∇, far above its true size in a
/// convection zone. Beneath such a zone it passes this within 0.002 R.
constexpr double least_subadiabatic = 0.004;

/// d ln ρ/d ln P less `softness`, which is 1/Γ₁.
Column density_excess(const StellarModel& model, const Column& pressure, const Column& softness) {
  const Column log_pressure = logarithm_of(pressure);
  double adiabat = 0;
  const Column entropy = at_each_point(model, [&](std::size_t n) {
    if (n > 0)
      adiabat += (softness[n] + softness[n - 1]) / 2 * (log_pressure[n] - log_pressure[n - 1]);
    return adiabat - std::log(model.density[n]);
  });
  return rise_per_scale_height(pressure, entropy);
}

/// That excess, from P, ρ and T alone. The adiabat is that of a monatomic gas with radiation, which
/// holds for degenerate electrons too, and is softened by as much as other effects could. So matter
/// counts as stable only where it surely is.
Column excess_without_thermodynamics(const StellarModel& model, const Column& pressure) {
  const Column& rho = model.density;
  const Column& t = model.temperature;
  const auto beta = [&](std::size_t n) { return gas_share(pressure[n], t[n]); };
  const Column particles = at_each_point(
      model, [&](std::size_t n) { return beta(n) * pressure[n] / (gas_constant * rho[n] * t[n]); });
  const Column recombination = rise_per_scale_height(pressure, logarithm_of(particles));
  const Column softness = at_each_point(model, [&](std::size_t n) {
    // By Saha's law, an ionisation takes about kT times the logarithm of the states per electron.
    const double energy = 2 + std::max(std::log(8e-9 * std::pow(t[n], 1.5) / rho[n]), 0.0);
    const double ionisation = t[n] < 2e6 ? energy / 2 * std::max(-recombination[n], 0.0) : 0;
    // Hydrogen's molecules, with about half a particle to an atomic mass, have Γ₁ down to 1.3.
    const double molecules =
        t[n] < 3e4 ? 0.17 * std::clamp((0.7 - particles[n]) / 0.2, 0.0, 1.0) : 0;
    const double coupling = 2.27e5 * std::cbrt(rho[n]) / t[n];  // Coulomb energy over kT
    return 1 / gamma_1_with_radiation(beta(n)) + ionisation + molecules +
           std::min(0.02 * std::pow(coupling, 1.5), 0.03);
  });
  // Degenerate matter hides its temperature from its density, but no adiabat is nearly isothermal.
  const Column nabla = temperature_gradient(model);
  const Column excess = density_excess(model, pressure, softness);
  return at_each_point(model, [&](std::size_t n) {
    return std::max(excess[n], (t[n] > 3e4 ? 0.12 : 0.04) - nabla[n]);
  });
}

class Stratification {
 public:
  explicit Stratification(const StellarModel& model)
      : model_(model), pressure_(pressure_of(model)) {
    const StellarModel& m = model;
    if (!m.nabla.empty() && !m.nabla_ad.empty()) {
      source_ = "gradT and grada";
      excess_ = from_gradients(m.nabla);
    } else if (!m.gamma_1.empty()) {
      excess_ = density_excess(m, pressure_,
                               at_each_point(m, [&](std::size_t n) { return 1 / m.gamma_1[n]; }));
    } else {
      excess_ = density_excess(m, pressure_, Column(m.radius.size(), 0.6));
    }
  }

  /// From the best of the columns that show the zones; nothing if there is none.
  Column from_columns(bool has_gamma_1) {
    const StellarModel& m = model_;
    if (!m.nabla_radiative.empty() && !m.nabla_ad.empty())
      return n2_if([&](std::size_t n) { return m.nabla_radiative[n] > m.nabla_ad[n]; });
    if (!m.mixing_type.empty()) return n2_if([&](std::size_t n) { return m.mixing_type[n] == 1; });
    if (has_gamma_1 || (!m.nabla.empty() && !m.nabla_ad.empty())) return n2_if_excess();
    if (m.marker.empty()) return {};
    source_ = fmt::format("{}, and {}", m.marker_name, source_);
    return n2_if([&](std::size_t n) { return m.marker[n] > 0; });
  }

  Column from_differences() {
    const StellarModel& m = model_;
    if (m.gamma_1.empty() && !m.nabla_ad.empty()) {
      source_ = "grada, and differences of temperature and pressure";
      excess_ = from_gradients(temperature_gradient(m));
    } else if (m.gamma_1.empty()) {
      source_ += ", against the adiabat of an ionising gas with radiation";
      excess_ = excess_without_thermodynamics(m, pressure_);
    }
    return n2_if_excess();
  }

  const std::string& source() const { return source_; }

 private:
  Column from_gradients(const Column& nabla) {
    weight_ = model_.delta;
    return at_each_point(model_, [&](std::size_t n) { return model_.nabla_ad[n] - nabla[n]; });
  }

  template <class Convects>
  Column n2_if(const Convects& convects) const {
    const StellarModel& m = model_;
    return at_each_point(m, [&](std::size_t n) {
      const double unit = m.gravity[n] * m.gravity[n] * m.density[n] / pressure_[n];
      const double weight = weight_.empty() ? 1 : std::abs(weight_[n]);
      return convects(n) ? 0 : weight * unit * std::max(excess_[n], least_subadiabatic);
    });
  }
  Column n2_if_excess() const {
    return n2_if([&](std::size_t n) { return excess_[n] < least_subadiabatic; });
  }

  const StellarModel& model_;
  Column pressure_;
  Column excess_;  // ∇_ad − ∇, or the same for the density
  Column weight_;  // δ, which turns the first into the second
  std::string source_ = "differences of density and pressure";
};

}  // namespace

void find_stratification(StellarModel& model, const ModelHints& hints, bool has_gamma_1) {
  if (model.n2.empty() && !model.discriminant.empty()) {
    model.n2 = at_each_point(model, [&](std::size_t n) {
      return model.discriminant[n] * model.gravity[n] / model.radius[n];
    });
  }
  const bool may_yield = hints.has_own_layer && !hints.needs_zones;
  if (!model.n2.empty()) {
    model.likely_n2 = model.n2;
    // Of some forms only the stable part is known.
    if (may_yield && std::ranges::min(model.n2) >= 0) model.n2.clear();
    return;
  }
  Stratification stratification(model);
  model.likely_n2 = stratification.from_columns(has_gamma_1);
  const bool is_shown = !model.likely_n2.empty();
  if (!is_shown) model.likely_n2 = stratification.from_differences();
  if (may_yield || !(is_shown || hints.needs_zones)) return;
  model.n2 = model.likely_n2;
  model.notes.push_back(fmt::format(
      "The file has no N², so its radiative zone is estimated from {}", stratification.source()));
}

}  // namespace stiles
