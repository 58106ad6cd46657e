#include "io/stars/take_shell.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "io/stars/number_text.hpp"
#include "io/stars/smooth_fit.hpp"

namespace stiles {
namespace {

using Column = StellarModel::Column;

constexpr int node_count = SmoothFit::node_count;
constexpr int radiative_nodes = 24;
constexpr std::ptrdiff_t fewest_points_in_shell = 6;

std::string fingerprint_of(const StellarModel& model) {
  return fmt::format("x{:016x}", model.fingerprint);
}

double roughly(double value) { return number_in(fmt::format("{:.3e}", value)); }

/// Half of its points go by radius, and half by the model's own, which crowd where much changes.
StarProfile::Outline outline_of(const StellarModel& model) {
  constexpr double steps = 50;
  StarProfile::Outline outline;
  double last = -never;
  for (std::size_t n = 0; n < model.radius.size(); ++n) {
    const double x = model.radius[n] / model.surface_radius;
    const double progress = steps * (x + 1.0 * n / model.radius.size());
    const double short_x = number_in(fmt::format("{:.5e}", x));
    if (progress < last + 1 && n + 1 < model.radius.size()) continue;
    if (!outline.radius.empty() && short_x <= outline.radius.back()) continue;
    last = progress;
    outline.radius.push_back(short_x);
    outline.density.push_back(roughly(model.density[n]));
    outline.temperature.push_back(roughly(model.temperature[n]));
    outline.luminosity.push_back(roughly(model.luminosity[n]));
    outline.convective_luminosity.push_back(roughly(model.convective_luminosity[n]));
  }
  for (const ModelZone& zone : convection_zones(model)) {
    if (zone.depth() < 1e-3 * zone.top) continue;
    outline.zones.insert(outline.zones.end(), {rounded(zone.base), rounded(zone.top)});
  }
  return outline;
}

class ShellTaker {
 public:
  ShellTaker(const StellarModel& model, const ModelShell& shell)
      : model_(model),
        zone_(shell.zone),
        bottom_(zone_.has_base && shell.bottom == zone_.base ? rounded(zone_.base) : shell.bottom),
        top_(shell.top),
        fit_(model, bottom_, top_, profile_.notes) {
    profile_.format = model.format;
    profile_.fingerprint = fingerprint_of(model);
    profile_.further_fingerprints = model.further_fingerprints;
    profile_.model_radius = rounded(model.surface_radius);
    profile_.model_mass = rounded(model.total_mass);
    profile_.gravitational_constant = model.gravitational_constant;
    profile_.base = zone_.has_base && !(zone_.is_core && bottom_ == 0) ? rounded(zone_.base) : 0;
    profile_.ceiling = zone_.has_top && zone_.top < top_ ? rounded(zone_.top) : 0;
    profile_.notes = model.notes;
    convecting_ = {std::max(profile_.base, bottom_),
                   profile_.ceiling > 0 ? profile_.ceiling : top_};
  }

  StarProfile take(bool with_luminosity) {
    require_points({bottom_, top_}, "between star.table.bottom and top");
    if (with_luminosity || profile_.ceiling > 0)
      require_points(convecting_, "between the ends of its convection zone");
    profile_.radius = fit_.nodes();
    profile_.density = fit_.at_nodes(fit_.logarithm(model_.density, "density"));
    const Spline log_temperature = fit_.logarithm(model_.temperature, "temperature");
    profile_.temperature = fit_.at_nodes(log_temperature);
    profile_.gravity = bottom_ > 0 ? fit_.at_nodes(fit_.logarithm(model_.gravity, "gravity"))
                                   : gravity_from_centre();
    profile_.heat_capacity_over_delta =
        model_.heat_capacity_over_delta.empty()
            ? adiabatic_heat_capacity(log_temperature)
            : fit_.at_nodes(fit_.logarithm(model_.heat_capacity_over_delta, "c_p"));
    for (const double x : model_.delta.empty() ? Column{} : fit_.nodes())
      profile_.delta.push_back(roughly(at(model_.delta, x)));
    if (!model_.n2.empty()) take_n2();
    if (!model_.rotation.empty()) profile_.rotation_rate = rounded(mean_rotation());
    if (with_luminosity) {
      take_luminosity();
      profile_.outline = outline_of(model_);
    }
    return profile_;
  }

 private:
  double at(const Column& values, double x) const { return value_at(fit_.points(), values, x); }

  void require_points(Zone part, const char* where) const {
    const std::ptrdiff_t count = std::ranges::count_if(
        fit_.points(), [&](double x) { return part.base <= x && x <= part.top; });
    if (count >= fewest_points_in_shell) return;
    model_.refuse(fmt::format(
        "it has fewer than {} points {}, {:g} and {:g} of its radius: only {}. Give a model with a "
        "finer mesh, or take another star.table.zone, bottom or top",
        fewest_points_in_shell, where, part.base, part.top, count));
  }

  /// By way of g/r, which is smooth there.
  Column gravity_from_centre() const {
    const Column& x = fit_.points();
    // The innermost points may have too few digits, and g/r is level there.
    const auto regular =
        static_cast<std::size_t>(std::ranges::lower_bound(x, top_ / 50) - x.begin());
    const Column ratio = at_each_point(model_, [&](std::size_t n) {
      const std::size_t point = std::max(n, regular);
      return model_.gravity[point] / x[point];
    });
    Column values = fit_.at_nodes(fit_.logarithm(ratio, "gravity"));
    for (int n = 0; n < node_count; ++n) values[n] = rounded(values[n] * fit_.nodes()[n]);
    return values;
  }

  /// On an adiabat, δg/c_p = −dT/dr. A radiative zone has a gentler gradient, and keeps the value
  /// of the convection beside it.
  Column adiabatic_heat_capacity(const Spline& log_temperature) {
    const Column& nodes = fit_.nodes();
    const std::vector<ModelZone> zones = convection_zones(model_);
    Column values(node_count);
    std::vector<int> convecting;
    for (int n = 0; n < node_count; ++n) {
      const double fall =
          -profile_.temperature[n] * log_temperature.slope(nodes[n]) / model_.surface_radius;
      values[n] = fall > 0 ? profile_.gravity[n] / fall : never;
      const auto holds = [&](const ModelZone& zone) {
        return zone.base <= nodes[n] && nodes[n] <= zone.top;
      };
      // Both g and the gradient vanish at the centre.
      if (std::ranges::any_of(zones, holds) && nodes[n] > top_ / 10 && fall > 0)
        convecting.push_back(n);
    }
    if (convecting.empty() && values.back() == never) {
      model_.refuse(
          "it has no c_p, ∇_ad or Γ₁, and its temperature does not fall outwards; give "
          "star.heat_capacity");
    }

    // In a gas, c_p/δ can only fall inwards, as the ionisation ends.
    Column kept = values;
    for (int n = node_count - 1; n-- > 0;) kept[n] = std::min(kept[n], kept[n + 1]);
    const auto is_above_kept = [&](int n) { return values[n] > 1.05 * kept[n]; };
    const bool has_own_values =
        std::ranges::any_of(convecting, is_above_kept) || profile_.ceiling > 0 || bottom_ == 0;
    for (int n = 0; n < node_count && has_own_values && !convecting.empty(); ++n)
      kept[n] = values[std::ranges::min(convecting, {}, [&](int m) { return std::abs(m - n); })];

    for (int n = node_count - 1; n-- > 0 && model_.n2.empty();) {
      if (!is_above_kept(n) || nodes[n] <= top_ / 10) continue;
      profile_.notes.push_back(
          fmt::format("Warning: the model looks radiative below about {:.2f} of its radius, but "
                      "has no N²; that part convects too, unless forcing.stable_layer is given",
                      nodes[n + 1]));
      break;
    }
    for (double& value : kept) value = rounded(value);
    return kept;
  }

  /// Weighted by moment of inertia.
  double mean_rotation() const {
    const Column& nodes = profile_.radius;
    double momentum = 0;
    double inertia = 0;
    for (int n = 1; n < node_count; ++n) {
      const double x = (nodes[n - 1] + nodes[n]) / 2;
      const double weight = at(model_.density, x) * std::pow(x, 4) * (nodes[n] - nodes[n - 1]);
      momentum += weight * at(model_.rotation, x);
      inertia += weight;
    }
    return std::abs(momentum / inertia);
  }

  /// N² is zero at the zone's edges and keeps its sign on either side. It rises steeply beyond
  /// them, where the nodes crowd.
  void take_n2() {
    const auto add = [&](double x, double n2) {
      if (!profile_.n2_radius.empty() && x <= profile_.n2_radius.back()) return;
      profile_.n2_radius.push_back(x);
      profile_.n2.push_back(rounded(n2));
    };
    const auto add_stable = [&](double edge, double wall, int n) {
      const double part = std::pow(1.0 * n / radiative_nodes, 2);
      const double x = n == radiative_nodes ? wall : rounded(std::lerp(edge, wall, part));
      if (x != edge) add(x, std::max(at(model_.n2, x), 0.0));
    };
    const auto [base, ceiling] = convecting_;
    for (int n = radiative_nodes; n > 0 && base > bottom_; --n) add_stable(base, bottom_, n);
    for (const double x : fit_.nodes_between(base, ceiling)) {
      add(x, x == profile_.base || x == profile_.ceiling ? 0 : std::min(at(model_.n2, x), 0.0));
    }
    for (int n = 1; n <= radiative_nodes && ceiling < top_; ++n) add_stable(ceiling, top_, n);
  }

  /// Each node has the mean around it, as the heating follows the slope. For the same reason the
  /// rise from an edge of the zone takes a tenth of the depth at least.
  void take_luminosity() {
    constexpr int steps = 40;
    constexpr int samples = 8;
    const double step = convecting_.depth() / steps;
    Column& values = profile_.luminosity;
    for (int n = 0; n <= steps; ++n) {
      const double x = std::lerp(convecting_.base, convecting_.top, 1.0 * n / steps);
      double sum = 0;
      for (int m = 0; m < samples; ++m)
        sum += at(model_.convective_luminosity, x + step * ((m + 0.5) / samples - 0.5));
      profile_.luminosity_radius.push_back(n == 0 || n == steps ? x : rounded(x));
      values.push_back(sum / samples);
    }
    const double peak = std::ranges::max(values);
    if (!(values[steps / 2] > 0)) {
      model_.refuse(fmt::format(
          "convection carries no luminosity outwards in the middle of its zone from {:.4f} to "
          "{:.4f} of its radius; take another star.table.zone, or forcing.luminosity: none",
          convecting_.base, convecting_.top));
    }
    const bool has_base = convecting_.base == profile_.base || bottom_ == 0;
    for (int n = 0; n <= steps; ++n) {
      if (has_base) values[n] = std::min(values[n], peak * 10 * n / steps);
      if (profile_.ceiling > 0) values[n] = std::min(values[n], peak * 10 * (steps - n) / steps);
      values[n] = rounded(values[n]);
    }
  }

  const StellarModel& model_;
  ModelZone zone_;
  double bottom_;
  double top_;
  StarProfile profile_;
  SmoothFit fit_;
  Zone convecting_;  // the zone's part of the shell
};

}  // namespace

StarProfile take_shell(const StellarModel& model, const ModelShell& shell, bool with_luminosity) {
  return ShellTaker(model, shell).take(with_luminosity);
}

bool is_taken_from(const StarProfile& taken, const std::string& fingerprint,
                   const std::vector<double>& further_fingerprints) {
  return !taken.empty() && taken.fingerprint == fingerprint &&
         std::ranges::all_of(taken.further_fingerprints, [&](double one) {
           return std::ranges::count(further_fingerprints, one) > 0;
         });
}

bool is_taken_from(const StarProfile& taken, const StellarModel& model) {
  return is_taken_from(taken, fingerprint_of(model), model.further_fingerprints);
}

std::optional<StellarModel> model_behind(const Star& star) {
  const StarProfile& taken = star.table.taken;
  if (taken.empty()) return {};
  try {
    StellarModel model = read_stellar_model(star.table.path);
    if (!is_taken_from(taken, model)) return {};
    complete_model(model, {.gravitational_constant = star.gravitational_constant,
                           .radius = taken.model_radius,
                           .needs_zones = !taken.n2.empty()});
    return model;
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace stiles
