#include "io/initial/regrid.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace stiles {
namespace {

using std::numbers::pi;

/// Two nodes that are this close, as a fraction of their axis, are one.
constexpr double same_node = 1e-12;

/// Centred where it can be, and one-sided near the ends.
Stencil cubic_at(const std::vector<double>& nodes, double x) {
  constexpr int width = 4;
  const int above = static_cast<int>(std::ranges::upper_bound(nodes, x) - nodes.begin());
  const int first = std::clamp(above - width / 2, 0, static_cast<int>(nodes.size()) - width);
  for (int n = first; n < first + width; ++n) {
    if (std::abs(x - nodes[n]) <= same_node * (nodes.back() - nodes.front()))
      return {{n, n + 1}, {1}};
  }
  return {{first, first + width}, difference_weights(std::span(nodes).subspan(first, width), x, 0)};
}

/// The trigonometric polynomial through nodes that ascend around a circle, in barycentric form.
class FourierSeries {
 public:
  explicit FourierSeries(std::vector<double> nodes) : nodes_(std::move(nodes)) {
    // The products of sines would underflow without the factor 2, and their partial products
    // without the logarithm.
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      double sum = 0;
      for (std::size_t m = 0; m < nodes_.size(); ++m) {
        if (m != n) sum += std::log(std::abs(2 * std::sin((nodes_[n] - nodes_[m]) / 2)));
      }
      weights_.push_back((n % 2 == 0 ? 1 : -1) * std::exp(-sum));
    }
  }

  Stencil at(double x) const {
    const int count = static_cast<int>(nodes_.size());
    Stencil stencil{{0, count}, weights_};
    for (int n = 0; n < count; ++n) {
      const double half = (x - nodes_[n]) / 2;
      if (std::abs(std::sin(half)) <= same_node) return {{n, n + 1}, {1}};
      stencil.weights[n] /= count % 2 == 0 ? std::tan(half) : std::sin(half);
    }
    const double sum = std::reduce(stencil.weights.begin(), stencil.weights.end());
    for (double& weight : stencil.weights) weight /= sum;
    return stencil;
  }

 private:
  std::vector<double> nodes_;
  std::vector<double> weights_;
};

void add_scaled(double weight, std::span<const double> values, double* sums) {
  for (std::size_t n = 0; n < values.size(); ++n) sums[n] += weight * values[n];
}

}  // namespace

Regrid::Regrid(const SourceGrid& from, const Mesh& to, const Block& block, double reach)
    : source_latitudes_(static_cast<int>(from.latitude.size())),
      source_longitudes_(from.longitudes) {
  const std::vector<double>& radii = from.radius;
  // The first node of a full sphere stands for all within it.
  const double first_cell = radii[1] - radii.front();
  const double low = radii.front() < 0.6 * first_cell ? 0 : radii.front() - reach * first_cell;
  const double high = radii.back() + reach * (radii.back() - radii[radii.size() - 2]);
  for (int k = block.radius.begin; k < block.radius.end; ++k) {
    const double r = std::clamp(to.radius[k], low, high);
    const bool is_outside = reach == 0 && std::abs(r - to.radius[k]) > 1e-9 * (high - low);
    along_radius_.push_back(is_outside ? Stencil{} : cubic_at(radii, r));
  }

  std::vector<double> meridian;
  if (from.from_solver) {
    meridian = from.latitude;
    for (int j = source_latitudes_; j-- > 0;) meridian.push_back(pi - from.latitude[j]);
  }
  const FourierSeries through_poles(meridian);
  for (int j = block.latitude.begin; j < block.latitude.end; ++j) {
    along_meridian_.push_back(from.from_solver ? through_poles.at(to.latitude[j])
                                               : cubic_at(from.latitude, to.latitude[j]));
  }

  std::vector<double> circle(from.longitudes);
  for (int i = 0; i < from.longitudes; ++i) {
    circle[i] = from.first_longitude + 2 * pi * i / from.longitudes;
  }
  const FourierSeries around(circle);
  for (int i = 0; i < to.longitudes; ++i) along_circle_.push_back(around.at(to.longitude(i)));
}

void Regrid::operator()(Variable variable, const SphereSource& read,
                        std::span<double> values) const {
  std::ranges::fill(values, 0);
  if (values.empty()) return;
  int levels = 0;
  for (const Stencil& stencil : along_radius_) levels = std::max(levels, stencil.points.end);
  for (int level = 0; level < levels; ++level) {
    std::vector<double> sphere;
    for (std::size_t k = 0; k < along_radius_.size(); ++k) {
      const auto& [points, weights] = along_radius_[k];
      if (!points.contains(level)) continue;
      if (sphere.empty()) sphere = on_sphere(variable, read(level));
      add_scaled(weights[level - points.begin], sphere, &values[k * sphere.size()]);
    }
  }
}

std::vector<double> Regrid::on_sphere(Variable variable, const std::vector<double>& source) const {
  const std::size_t count = source_longitudes_;
  std::vector<double> sphere;
  std::vector<double> circle(count);
  for (const auto& [rows, row_weights] : along_meridian_) {
    std::ranges::fill(circle, 0);
    for (int row = rows.begin; row < rows.end; ++row) {
      const double weight = row_weights[row - rows.begin];
      const int j = std::min(row, 2 * source_latitudes_ - 1 - row);
      const auto stored = std::span(source).subspan(j * count, count);
      if (row == j) {
        add_scaled(weight, stored, circle.data());
      } else {  // half a turn away
        add_scaled(weight * variable.sign_across_pole, stored.last(count / 2), circle.data());
        add_scaled(weight * variable.sign_across_pole, stored.first(count / 2), &circle[count / 2]);
      }
    }
    for (const auto& [points, weights] : along_circle_) {
      sphere.push_back(std::transform_reduce(weights.begin(), weights.end(),
                                             circle.begin() + points.begin, 0.0));
    }
  }
  return sphere;
}

void regrid(Variable variable, const Mesh& from, const BlockReader& read, const Mesh& to,
            const Block& block, std::span<double> values) {
  const SphereSource read_sphere = [&](int k) {
    const Block sphere{{k, k + 1}, {0, from.size().latitude}, from.longitudes};
    std::vector<double> source(sphere.points());
    read(sphere, source);
    return source;
  };
  Regrid({from.radius, from.latitude, from.longitudes, 0, true}, to, block)(variable, read_sphere,
                                                                            values);
}

}  // namespace stiles
