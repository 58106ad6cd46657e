#include "physics/background.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stiles {
namespace {

/// The lesser of the two, with the corner rounded from 3/4 to 5/4 of the cap.
double soft_minimum(double value, double cap) {
  if (value <= 0.75 * cap) return value;
  const double x = std::min(value / cap, 1.25);
  return cap * (x - (x - 0.75) * (x - 0.75));
}

double entropy_rise(const Background& background, double from, double to) {
  return short_integral([&](double r) { return background.ambient_entropy_gradient(r); }, from, to);
}

}  // namespace

Background::Background(const Star& star, const Forcing& forcing)
    : star_(star),
      forcing_(forcing),
      structure_(Structure::of(star)),
      zone_{star.inner_radius(), star.radius} {
  const StarProfile& model = star.table.taken;
  if (model.n2.empty()) {
    forcing_.entropy_from_table = false;  // which the configuration then refuses
  } else {
    model_n2_ = {model.n2_radius, model.n2};
    if (model.base > model.radius.front()) zone_.base = model.base * model.model_radius;
    if (model.ceiling > 0) zone_.top = std::min(model.ceiling * model.model_radius, star.radius);
  }
  if (forcing.stable_layer.edge > 0) zone_.base = forcing.stable_layer.edge * star.radius;
  if (forcing.stable_layer_above.edge > 0)
    zone_.top = forcing.stable_layer_above.edge * star.radius;
  if (has_layer_below()) below_ = joint_with(forcing.stable_layer);
  if (has_layer_above()) above_ = joint_with(forcing.stable_layer_above);

  if (polytrope() == nullptr || has_stable_layer()) integrate_entropy();
  if (forcing_.entropy_from_table) {
    forcing_.entropy_drop = ambient_entropy(zone_.base);
  } else {
    entropy_scale_ = forcing.entropy_drop / ambient_entropy(zone_.base);
    if (!steps_.empty()) integrate_entropy();
  }
  if (forcing.driving.is_on() && zone_.depth() > 0) drive();
}

Background::Joint Background::joint_with(const StableLayer& layer) const {
  const double width = layer.width > 0 ? layer.width * star_.radius : star_.depth() / 10;
  return {.rise = layer.edge > 0 || layer.width > 0 ? width : 0,
          .fade = std::min(width, zone_.depth() / 4)};
}

void Background::drive() {
  const Driving& driving = forcing_.driving;
  const StarProfile& model = star_.table.taken;
  if (!model.luminosity.empty()) {
    luminosity_.emplace(driving, zone_, model);
  } else if (!driving.from_table) {  // which the configuration refuses
    luminosity_.emplace(driving, zone_, [&](double r) {
      return fading(r) * (driving.heating == Heating::rho_t ? density(r) * temperature(r) : 1);
    });
  }
}

double Background::mixing_length_speed(double r) const {
  return std::cbrt(luminosity()(r) / (4 * std::numbers::pi * r * r * density(r)));
}

void Background::integrate_entropy() {
  constexpr int pieces = 256;
  steps_ = {zone_.base, zone_.base + below_.fade,
            std::max(zone_.base - below_.rise, star_.inner_radius())};
  if (has_layer_above()) {
    steps_.insert(steps_.end(), {zone_.top, zone_.top - above_.fade,
                                 std::min(zone_.top + above_.rise, star_.radius)});
  }
  for (int n = 0; n <= pieces; ++n) {
    steps_.push_back(std::lerp(star_.inner_radius(), star_.radius, 1.0 * n / pieces));
  }
  const StarProfile& model = star_.table.taken;
  for (const double x : model.n2_radius) steps_.push_back(x * model.model_radius);
  std::ranges::sort(steps_);
  entropy_.assign(steps_.size(), 0);
  // From the top of the zone both ways, as a layer above may dwarf the zone's own entropy.
  const std::size_t top = has_layer_above()
                              ? std::ranges::lower_bound(steps_, zone_.top) - steps_.begin()
                              : steps_.size() - 1;
  for (std::size_t n = top; n-- > 0;) {
    entropy_[n] = entropy_[n + 1] - entropy_rise(*this, steps_[n], steps_[n + 1]);
  }
  for (std::size_t n = top + 1; n < steps_.size(); ++n) {
    entropy_[n] = entropy_[n - 1] + entropy_rise(*this, steps_[n - 1], steps_[n]);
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
  if (r == 0) return 0;
  if (has_layer_below() && r < zone_.base) {
    return stable_n2(forcing_.stable_layer, below_, r, zone_.base - r) / buoyancy(r);
  }
  if (has_layer_above() && r > zone_.top) {
    return stable_n2(forcing_.stable_layer_above, above_, r, r - zone_.top) / buoyancy(r);
  }
  return convecting_gradient(r);
}

double Background::fading(double r) const {
  return (below_.fade > 0 ? smooth_step((r - zone_.base) / below_.fade) : 1) *
         (above_.fade > 0 ? smooth_step((zone_.top - r) / above_.fade) : 1);
}

double Background::convecting_gradient(double r) const {
  if (forcing_.entropy_from_table)
    return model_n2_(r / star_.table.taken.model_radius) / buoyancy(r);
  if (polytrope() != nullptr) return fading(r) * polytrope()->conductive_fall(entropy_scale_, r);
  // In a full sphere the heat that diffuses is released evenly.
  if (star_.aspect_ratio == 0)
    return -fading(r) * entropy_scale_ * r / (density(r) * temperature(r));
  // The same steady diffusion, whose flux ρ T r² dS/dr is uniform.
  return -fading(r) * entropy_scale_ / (density(r) * temperature(r) * r * r);
}

double Background::stable_n2(const StableLayer& layer, Joint joint, double r, double depth) const {
  const double most = layer.buoyancy_frequency * layer.buoyancy_frequency;
  const double full =
      layer.edge > 0 ? most : soft_minimum(model_n2_(r / star_.table.taken.model_radius), most);
  return joint.rise > 0 ? smooth_step(depth / joint.rise) * full : full;
}

}  // namespace stiles
