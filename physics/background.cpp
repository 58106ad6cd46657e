#include "physics/background.hpp"

#include <algorithm>
#include <cmath>

namespace stiles {
namespace {

/// From 0 at x ≤ 0 to 1 at x ≥ 1, with two continuous derivatives.
double smooth_step(double x) {
  x = std::clamp(x, 0.0, 1.0);
  return x * x * x * (10 + x * (6 * x - 15));
}

/// The lesser of the two, with the corner rounded from 3/4 to 5/4 of the cap.
double soft_minimum(double value, double cap) {
  if (value <= 0.75 * cap) return value;
  const double x = std::min(value / cap, 1.25);
  return cap * (x - (x - 0.75) * (x - 0.75));
}

/// The integral of the gradient over a short step, by Gauss's rule of three points.
double entropy_rise(const Background& background, double from, double to) {
  const auto at = [&](double x) {
    return background.ambient_entropy_gradient(std::lerp(from, to, x));
  };
  const double offset = std::sqrt(0.15);
  return (to - from) * (8 * at(0.5) + 5 * (at(0.5 - offset) + at(0.5 + offset))) / 18;
}

}  // namespace

Background::Background(const Star& star, const Forcing& forcing)
    : star_(star), forcing_(forcing), structure_(Structure::of(star)), base_(star.inner_radius()) {
  const StableLayer& layer = forcing.stable_layer;
  const StarProfile& model = star.table.taken;
  if (model.n2.empty()) {
    forcing_.entropy_from_table = false;  // which the configuration then refuses
  } else {
    model_n2_ = {model.n2_radius, model.n2};
    if (model.base > model.radius.front()) base_ = model.base * model.model_radius;
  }
  if (layer.top > 0) base_ = layer.top * star.radius;
  if (has_stable_layer()) {
    const double width = layer.width > 0 ? layer.width * star.radius : star.depth() / 10;
    rise_ = layer.top > 0 || layer.width > 0 ? width : 0;
    fade_ = std::min(width, (star.radius - base_) / 4);
  }
  if (polytrope() == nullptr || has_stable_layer()) integrate_entropy();
  if (forcing_.entropy_from_table) {
    forcing_.entropy_drop = ambient_entropy(base_);
  } else {
    entropy_scale_ = forcing.entropy_drop / ambient_entropy(base_);
    if (!steps_.empty()) integrate_entropy();
  }
}

void Background::integrate_entropy() {
  constexpr int pieces = 256;
  steps_ = {base_, base_ + fade_, std::max(base_ - rise_, star_.inner_radius())};
  for (int n = 0; n <= pieces; ++n) {
    steps_.push_back(std::lerp(star_.inner_radius(), star_.radius, 1.0 * n / pieces));
  }
  const StarProfile& model = star_.table.taken;
  for (const double x : model.n2_radius) steps_.push_back(x * model.model_radius);
  std::ranges::sort(steps_);
  entropy_.assign(steps_.size(), 0);
  for (std::size_t n = steps_.size() - 1; n-- > 0;) {
    entropy_[n] = entropy_[n + 1] - entropy_rise(*this, steps_[n], steps_[n + 1]);
  }
}

double Background::ambient_entropy(double r) const {
  if (steps_.empty()) {
    return entropy_scale_ * (polytrope()->conductive(star_.radius) - polytrope()->conductive(r));
  }
  const auto above = std::lower_bound(steps_.begin(), steps_.end() - 1, r);
  return entropy_[above - steps_.begin()] - entropy_rise(*this, r, *above);
}

double Background::ambient_entropy_gradient(double r) const {
  return has_stable_layer() && r < base_ ? stable_n2(r) / buoyancy(r) : convecting_gradient(r);
}

double Background::convecting_gradient(double r) const {
  if (forcing_.entropy_from_table)
    return model_n2_(r / star_.table.taken.model_radius) / buoyancy(r);
  const double fading = fade_ > 0 ? smooth_step((r - base_) / fade_) : 1;
  if (polytrope() != nullptr) return fading * polytrope()->conductive_fall(entropy_scale_, r);
  // The same steady diffusion, whose flux ρ T r² dS/dr is uniform.
  return -fading * entropy_scale_ / (density(r) * temperature(r) * r * r);
}

double Background::stable_n2(double r) const {
  const StableLayer& layer = forcing_.stable_layer;
  const double most = layer.buoyancy_frequency * layer.buoyancy_frequency;
  const double full =
      layer.top > 0 ? most : soft_minimum(model_n2_(r / star_.table.taken.model_radius), most);
  return rise_ > 0 ? smooth_step((base_ - r) / rise_) * full : full;
}

}  // namespace stiles
