#include "io/stars/smooth_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/grid.hpp"
#include "io/stars/number_text.hpp"
#include "spectral/radial.hpp"

namespace stiles {
namespace {

using Column = StellarModel::Column;

constexpr int samples_per_node = 8;

/// Spreads what is steeper than its surroundings over two nodes to each side. Returns the net rise
/// of what it spread within two nodes of `near`.
double spread_jumps(const Column& x, Column& y, double near) {
  const int steps = static_cast<int>(x.size()) - 1;
  const auto around = [&](int n, int reach) {
    return Range{n, n + 1}.widened(reach).within({0, steps});
  };
  Column slopes;
  for (int n = 0; n < steps; ++n) slopes.push_back((y[n + 1] - y[n]) / (x[n + 1] - x[n]));
  const auto place = static_cast<int>(std::ranges::lower_bound(x, near) - x.begin());
  Column rises(steps);
  double jump = 0;
  for (int n = 0; n < steps; ++n) {
    const Range window = around(n, std::min({3 * samples_per_node, n + 2, steps + 1 - n}));
    Column sorted(slopes.begin() + window.begin, slopes.begin() + window.end);
    std::ranges::sort(sorted);
    const double usual = sorted[sorted.size() / 2];
    const double excess = (slopes[n] - usual) * (x[n + 1] - x[n]);
    rises[n] += usual * (x[n + 1] - x[n]);
    if (std::abs(n - place) <= 2 * samples_per_node) jump += excess;

    constexpr int reach = 2 * samples_per_node;
    const auto weight = [&](int m) {
      return std::pow(1 - std::pow((m - n) / (reach + 1.0), 2), 2);
    };
    const Range spread = around(n, reach);
    double total = 0;
    for (int m = spread.begin; m < spread.end; ++m) total += weight(m);
    for (int m = spread.begin; m < spread.end; ++m) rises[m] += excess * weight(m) / total;
  }
  for (int n = steps; n-- > 0;) y[n] = y[n + 1] - rises[n];
  return jump;
}

/// Whether the values both rise and fall steeply beside a point, which no jump does.
bool is_spike(const Column& values, int point) {
  constexpr double steep = 1.1;
  const Range near =
      Range{point, point + 1}.widened(3).within({1, static_cast<int>(values.size())});
  bool rises = false;
  bool falls = false;
  for (int n = near.begin; n < near.end; ++n) {
    rises = rises || values[n] > steep * values[n - 1];
    falls = falls || values[n - 1] > steep * values[n];
  }
  return rises && falls;
}

}  // namespace

double rounded(double value) { return number_in(fmt::format("{:.7e}", value)); }

SmoothFit::SmoothFit(const StellarModel& model, double bottom, double top,
                     std::vector<std::string>& notes)
    : model_(model), notes_(notes), x_(model.radius) {
  for (double& x : x_) x /= model.surface_radius;
  nodes_ = nodes_between(bottom, top);
}

Column SmoothFit::nodes_between(double low, double high) const {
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
  for (int n = 1; n + 1 < node_count; ++n) {
    nodes.push_back(rounded(value_at(heights, x, heights.back() * n / (node_count - 1))));
  }
  nodes.push_back(high);
  if (std::ranges::adjacent_find(nodes, std::greater_equal()) != nodes.end()) {
    model_.refuse("the shell between star.table.bottom and top is too thin");
  }
  return nodes;
}

/// A cubic through the logarithms at the nearest points. Beneath the first it is level, as at a
/// centre.
double SmoothFit::log_at(const Column& values, double x, const char* name) const {
  if (nodes_.front() == 0) x = std::max(x, x_.front());
  const int above = static_cast<int>(std::ranges::upper_bound(x_, x) - x_.begin());
  const int first = std::clamp(above - 2, 0, static_cast<int>(x_.size()) - 4);
  const Column weights = difference_weights(std::span(x_).subspan(first, 4), x, 0);
  double sum = 0;
  for (int n = 0; n < 4; ++n) sum += weights[n] * std::log(values[first + n]);
  if (!std::isfinite(sum))
    model_.refuse(fmt::format("its {} is not positive near {:.4f} of its radius", name, x));
  return sum;
}

Spline SmoothFit::logarithm(const Column& values, const char* name) const {
  Column x{nodes_.back()};
  for (int n = 0; n + 1 < node_count; ++n) {
    for (int m = 0; m < samples_per_node; ++m)
      x.push_back(std::lerp(nodes_[n], nodes_[n + 1], 1.0 * m / samples_per_node));
  }
  Column y;
  for (const double at : x) y.push_back(log_at(values, at, name));

  const auto worst_miss = [&](const Spline& fit) {
    std::pair worst{0.0, 0.0};  // and where
    for (std::size_t n = 0; n < x_.size(); ++n) {
      if (x_[n] < nodes_.front() || x_[n] > nodes_.back()) continue;
      worst = std::max(worst, {std::abs(std::exp(fit(x_[n])) / values[n] - 1), x_[n]});
    }
    return worst;
  };
  Spline fit(nodes_, x, y);
  const auto [miss, where] = worst_miss(fit);
  const std::string fault = fmt::format(
      "a smooth curve misses its {} by {:.1f}% at {:.4f} of its radius", name, 100 * miss, where);
  constexpr double rough = 0.01;
  constexpr double broken = 0.1;
  if (miss <= broken) {
    if (miss > rough) notes_.push_back("Warning: the model is rough: " + fault);
    return fit;
  }

  // A cubic rings at a jump.
  std::ranges::rotate(x, x.begin() + 1);
  for (std::size_t n = 0; n < x.size(); ++n) y[n] = std::log(value_at(x_, values, x[n]));
  const double jump = std::expm1(std::abs(spread_jumps(x, y, where)));
  fit = Spline(nodes_, x, y);
  if (!(worst_miss(fit).first <= std::max(jump, broken)) || jump < broken ||
      is_spike(values, static_cast<int>(std::ranges::lower_bound(x_, where) - x_.begin())))
    model_.refuse(fault + "; mend the file there, or move star.table.bottom or top");
  notes_.push_back(
      fmt::format("The model's {} jumps by {:.0f}% at {:.4f} of its radius, as where the "
                  "composition changes; the background spreads that over four of its nodes",
                  name, 100 * jump, where));
  return fit;
}

Column SmoothFit::at_nodes(const Spline& logarithm) const {
  Column values;
  for (const double x : nodes_) values.push_back(rounded(std::exp(logarithm(x))));
  return values;
}

}  // namespace stiles
