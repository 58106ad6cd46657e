#include "physics/luminosity.hpp"

#include <numbers>

namespace stiles {
namespace {

constexpr int sample_steps = 400;

double sample(Zone zone, int n) { return std::lerp(zone.base, zone.top, 1.0 * n / sample_steps); }

}  // namespace

Luminosity::Luminosity(const Driving& driving, Zone zone,
                       const std::function<double(double)>& heating)
    : zone_(zone), cooling_depth_(driving.cooling_layer * zone.depth()) {
  std::vector<double> radii{zone.base};
  std::vector<double> sums{0};
  const auto in_sphere = [&](double r) { return heating(r) * r * r; };
  for (int n = 1; n <= sample_steps; ++n) {
    sums.push_back(sums.back() + short_integral(in_sphere, radii.back(), sample(zone, n)));
    radii.push_back(sample(zone, n));
  }
  shape_ = Spline(radii, sums);
  scale_to(driving);
}

Luminosity::Luminosity(const Driving& driving, Zone zone, const StarProfile& model) : zone_(zone) {
  std::vector<double> radii = model.luminosity_radius;
  for (double& r : radii) r *= model.model_radius;
  shape_ = MonotoneCubic(radii, model.luminosity);
  const auto is_cut_at = [&](double r) {
    return shape_(r) > 1e-9 * std::ranges::max(model.luminosity);
  };
  if (is_cut_at(zone.base)) {
    heating_depth_ = std::max(driving.cooling_layer, Driving{}.cooling_layer) * zone.depth();
  }
  if (is_cut_at(zone.top)) cooling_depth_ = driving.cooling_layer * zone.depth();
  scale_to(driving);
}

void Luminosity::scale_to(const Driving& driving) {
  for (int n = 0; n <= sample_steps; ++n) peak_ = std::max(peak_, (*this)(sample(zone_, n)));
  factor_ = driving.boost * (driving.from_table ? 1 : driving.luminosity / peak_);
  peak_ *= factor_;
}

double Luminosity::operator()(double r) const {
  if (r <= zone_.base) return 0;
  r = std::min(r, zone_.top);
  const double rise = heating_depth_ > 0 ? smooth_step((r - zone_.base) / heating_depth_) : 1;
  const double fall = cooling_depth_ > 0 ? smooth_step((zone_.top - r) / cooling_depth_) : 1;
  return factor_ * std::max(shape_(r), 0.0) * rise * fall;
}

double Luminosity::heating(double r) const {
  if (!zone_.contains(r)) return 0;
  const double step = 1e-7 * zone_.depth();
  const double at = std::clamp(r, zone_.base + step, zone_.top - step);
  return ((*this)(at + step) - (*this)(at - step)) / (2 * step * 4 * std::numbers::pi * r * r);
}

}  // namespace stiles
