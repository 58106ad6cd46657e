#include "io/stars/take_shell.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

#include "core/error.hpp"
#include "io/stars/convection_zone.hpp"
#include "io/stars/number_text.hpp"
#include "physics/curves.hpp"
#include "spectral/radial.hpp"

namespace stiles {
namespace {

constexpr int profile_nodes = 40;
constexpr int samples_per_node = 8;
constexpr int radiative_nodes = 24;
constexpr std::ptrdiff_t fewest_points_in_shell = 6;

/// Short in config.yaml, and the same whatever the last bits of a machine's logarithm.
double rounded(double value) { return number_in(fmt::format("{:.7e}", value)); }

class ShellTaker {
 public:
  using Column = StellarModel::Column;

  ShellTaker(const StellarModel& model, const StarTable& table, std::vector<std::string> notes)
      : model_(model), x_(model.radius), top_(table.top) {
    for (double& x : x_) x /= model.surface_radius;
    profile_.format = model.format;
    profile_.fingerprint = fingerprint_of(model);
    profile_.model_radius = rounded(model.surface_radius);
    profile_.model_mass = rounded(model.total_mass);
    profile_.gravitational_constant = model.gravitational_constant;
    profile_.base = rounded(find_convection_base(model, table));
    profile_.notes = std::move(notes);
    bottom_ = table.bottom > 0 ? table.bottom : profile_.base;
  }

  StarProfile take() {
    if (std::ranges::count_if(x_, [&](double x) { return is_inside(x); }) <
        fewest_points_in_shell) {
      model_.refuse(
          fmt::format("it has fewer than {} points between star.table.bottom and top, {:g} and "
                      "{:g} of its radius",
                      fewest_points_in_shell, bottom_, top_));
    }
    profile_.radius = nodes_between(bottom_, top_);
    profile_.density = at_nodes(smoothed(model_.density, "density"));
    const Spline log_temperature = smoothed(model_.temperature, "temperature");
    profile_.temperature = at_nodes(log_temperature);
    profile_.gravity = at_nodes(smoothed(model_.gravity, "gravity"));
    profile_.heat_capacity = model_.heat_capacity.empty()
                                 ? adiabatic_heat_capacity(log_temperature)
                                 : at_nodes(smoothed(model_.heat_capacity, "c_p"));
    if (!model_.n2.empty()) take_n2();
    if (!model_.rotation.empty()) profile_.rotation_rate = rounded(mean_rotation());
    return profile_;
  }

 private:
  bool is_inside(double x) const { return bottom_ <= x && x <= top_; }

  /// Half of them go by radius and half by density scale heights, which crowd towards the surface.
  Column nodes_between(double low, double high) const {
    constexpr int steps = 2000;
    Column x;
    Column heights{0};
    for (int n = 0; n <= steps; ++n) x.push_back(std::lerp(low, high, 1.0 * n / steps));
    for (int n = 1; n <= steps; ++n) {
      const double ratio =
          value_at(x_, model_.density, x[n - 1]) / value_at(x_, model_.density, x[n]);
      heights.push_back(heights.back() + std::abs(std::log(ratio)));
    }
    const double total = heights.back() + 1e-3;
    for (int n = 0; n <= steps; ++n) heights[n] = heights[n] / total + 1.0 * n / steps;
    Column nodes{low};
    for (int n = 1; n + 1 < profile_nodes; ++n) {
      nodes.push_back(rounded(value_at(heights, x, heights.back() * n / (profile_nodes - 1))));
    }
    nodes.push_back(high);
    if (std::ranges::adjacent_find(nodes, std::greater_equal()) != nodes.end()) {
      model_.refuse("the shell between star.table.bottom and top is too thin");
    }
    return nodes;
  }

  /// A cubic through the logarithms at the nearest points.
  double log_at(const Column& values, double x, const char* name) const {
    const int above = static_cast<int>(std::ranges::upper_bound(x_, x) - x_.begin());
    const int first = std::clamp(above - 2, 0, static_cast<int>(x_.size()) - 4);
    const Column weights = difference_weights(std::span(x_).subspan(first, 4), x, 0);
    double sum = 0;
    for (int n = 0; n < 4; ++n) sum += weights[n] * std::log(values[first + n]);
    if (!std::isfinite(sum))
      model_.refuse(fmt::format("its {} is not positive near {:.4f} of its radius", name, x));
    return sum;
  }

  /// A fit to the logarithm. It has far fewer nodes than a model has points, which keeps their
  /// noise out of the derivatives.
  Spline smoothed(const Column& values, const char* name) {
    const Column& nodes = profile_.radius;
    Column x{nodes.back()};
    for (int n = 0; n + 1 < profile_nodes; ++n) {
      for (int m = 0; m < samples_per_node; ++m)
        x.push_back(std::lerp(nodes[n], nodes[n + 1], 1.0 * m / samples_per_node));
    }
    Column y;
    for (const double at : x) y.push_back(log_at(values, at, name));
    Spline fit(nodes, x, y);

    double worst = 0;
    double where = 0;
    for (std::size_t n = 0; n < x_.size(); ++n) {
      const double miss = is_inside(x_[n]) ? std::abs(std::exp(fit(x_[n])) / values[n] - 1) : 0;
      if (miss > worst) std::tie(worst, where) = std::pair(miss, x_[n]);
    }
    if (worst > 0.01) {
      const std::string fault =
          fmt::format("a smooth curve misses its {} by {:.1f}% at {:.4f} of its radius", name,
                      100 * worst, where);
      if (worst > 0.1)
        model_.refuse(fault + "; mend the file there, or move star.table.bottom or top");
      profile_.notes.push_back("Warning: the model is rough: " + fault);
    }
    return fit;
  }

  Column at_nodes(const Spline& logarithm) const {
    Column values;
    for (const double x : profile_.radius) values.push_back(rounded(std::exp(logarithm(x))));
    return values;
  }

  /// On an adiabat, δg/c_p = −dT/dr. A radiative zone has a gentler gradient, and keeps the value
  /// from above.
  Column adiabatic_heat_capacity(const Spline& log_temperature) {
    Column values(profile_nodes);
    double least = never;
    bool looks_radiative = false;
    for (int n = profile_nodes; n-- > 0;) {
      const double fall = -profile_.temperature[n] * log_temperature.slope(profile_.radius[n]) /
                          model_.surface_radius;
      if (!(fall > 0))
        model_.refuse(
            "it has no c_p, ∇_ad or Γ₁, and its temperature does not fall outwards; give "
            "star.heat_capacity");
      least = std::min(least, profile_.gravity[n] / fall);
      values[n] = rounded(least);
      if (model_.n2.empty() && !looks_radiative && profile_.gravity[n] / fall > 1.05 * least) {
        looks_radiative = true;
        profile_.notes.push_back(
            fmt::format("Warning: the model looks radiative below about {:.2f} of its radius, but "
                        "has no N²; that part convects too, "
                        "unless forcing.stable_layer is given",
                        profile_.radius[n + 1]));
      }
    }
    profile_.notes.emplace_back(
        "The file has no c_p, ∇_ad or Γ₁, so the buoyancy is that of an adiabat with its "
        "temperature");
    return values;
  }

  /// Weighted by moment of inertia.
  double mean_rotation() const {
    const Column& nodes = profile_.radius;
    double momentum = 0;
    double inertia = 0;
    for (int n = 1; n < profile_nodes; ++n) {
      const double x = (nodes[n - 1] + nodes[n]) / 2;
      const double weight =
          value_at(x_, model_.density, x) * std::pow(x, 4) * (nodes[n] - nodes[n - 1]);
      momentum += weight * value_at(x_, model_.rotation, x);
      inertia += weight;
    }
    return std::abs(momentum / inertia);
  }

  /// N² is zero at the base and keeps its sign on either side. It rises steeply beneath, where the
  /// nodes crowd.
  void take_n2() {
    const double base = std::max(profile_.base, bottom_);
    const auto add = [&](double x, double n2) {
      if (!profile_.n2_radius.empty() && x <= profile_.n2_radius.back()) return;
      profile_.n2_radius.push_back(x);
      profile_.n2.push_back(rounded(n2));
    };
    for (int n = radiative_nodes; n > 0 && base > bottom_; --n) {
      const double x =
          n == radiative_nodes
              ? bottom_
              : rounded(std::lerp(base, bottom_, std::pow(1.0 * n / radiative_nodes, 2)));
      if (x < base) add(x, std::max(value_at(x_, model_.n2, x), 0.0));
    }
    for (const double x : nodes_between(base, top_)) {
      add(x, x == profile_.base ? 0 : std::min(value_at(x_, model_.n2, x), 0.0));
    }
  }

  const StellarModel& model_;
  Column x_;  // the model's radii, as fractions
  double top_;
  double bottom_ = 0;
  StarProfile profile_;
};

}  // namespace

StarProfile take_shell(const StellarModel& model, const StarTable& table,
                       std::vector<std::string> notes) {
  return ShellTaker(model, table, std::move(notes)).take();
}

std::string fingerprint_of(const StellarModel& model) {
  return fmt::format("x{:016x}", model.fingerprint);
}

std::optional<StellarModel> model_behind(const Star& star) {
  const StarProfile& taken = star.table.taken;
  if (taken.empty()) return {};
  try {
    StellarModel model = read_stellar_model(star.table.path);
    if (fingerprint_of(model) != taken.fingerprint) return {};
    complete_model(model, {star.gravitational_constant, taken.model_radius});
    return model;
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace stiles
