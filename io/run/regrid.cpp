#include "io/run/regrid.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "spectral/radial.hpp"

namespace stiles {
namespace {

using std::numbers::pi;

constexpr int stencil_width = 4;
constexpr int regrid_ghosts = stencil_width / 2;

/// The weights of neighbouring nodes, from node `first` on.
struct Cubic {
  int first = 0;
  std::array<double, stencil_width> weights{};

  Range nodes() const { return {first, first + stencil_width}; }
};

/// Lagrange interpolation at x: centred where it can be, and one-sided near the ends.
Cubic cubic_at(const std::vector<double>& nodes, double x) {
  const int above = static_cast<int>(std::ranges::upper_bound(nodes, x) - nodes.begin());
  Cubic cubic{std::clamp(above - regrid_ghosts, 0, static_cast<int>(nodes.size()) - stencil_width)};
  const auto near = std::span(nodes).subspan(cubic.first, stencil_width);
  std::ranges::copy(difference_weights(near, x, 0), cubic.weights.begin());
  return cubic;
}

/// Interpolates on a sphere. A meridian goes on across each pole, through ghost rows that lie half
/// a turn away; rows are counted from the first ghost.
class SphereRegrid {
 public:
  SphereRegrid(Variable variable, const Mesh& from, const Mesh& to, Range latitudes)
      : source_(from.size()),
        longitudes_(to.longitudes),
        sign_across_pole_(variable.sign_across_pole) {
    std::vector<double> meridian(source_.latitude + 2 * regrid_ghosts);
    for (int row = 0; row < std::ssize(meridian); ++row) {
      const double latitude = from.latitude[stored_row(row)];
      meridian[row] = !is_ghost(row) ? latitude : (row < regrid_ghosts ? -pi : pi) - latitude;
    }
    for (int j = latitudes.begin; j < latitudes.end; ++j) {
      along_meridian_.push_back(cubic_at(meridian, to.latitude[j]));
    }
    rows_ = {along_meridian_.front().first, along_meridian_.back().nodes().end};
    stored_rows_ = {source_.latitude, 0};
    for (int row = rows_.begin; row < rows_.end; ++row) {
      stored_rows_ = {std::min(stored_rows_.begin, stored_row(row)),
                      std::max(stored_rows_.end, stored_row(row) + 1)};
    }
    for (int i = 0; i < longitudes_; ++i) {
      const double place = 1.0 * i * source_.longitude / longitudes_;
      along_circle_.push_back(on_circle(place));
      along_ghost_circle_.push_back(on_circle(place + source_.longitude / 2.0));
    }
  }

  /// The source's sphere k, at the target's latitudes and longitudes.
  std::vector<double> operator()(const BlockReader& read, int k) const {
    const Block block{{k, k + 1}, stored_rows_, source_.longitude};
    std::vector<double> stored(block.points());
    read(block, stored);
    std::vector<double> sphere(along_meridian_.size() * longitudes_);
    for (int row = rows_.begin; row < rows_.end; ++row) {
      const std::vector<double> circle =
          regrid_circle(&stored[block.row_offset(k, stored_row(row))], is_ghost(row));
      for (std::size_t j = 0; j < along_meridian_.size(); ++j) {
        const Cubic& cubic = along_meridian_[j];
        if (!cubic.nodes().contains(row)) continue;
        for (int i = 0; i < longitudes_; ++i) {
          sphere[j * longitudes_ + i] += cubic.weights[row - cubic.first] * circle[i];
        }
      }
    }
    return sphere;
  }

 private:
  bool is_ghost(int row) const { return !Range{0, source_.latitude}.contains(row - regrid_ghosts); }

  int stored_row(int row) const {
    const int j = row - regrid_ghosts;
    return j < 0 ? -1 - j : std::min(j, 2 * source_.latitude - 1 - j);
  }

  /// `place` counts the source's longitudes, and so does the result, modulo their number.
  Cubic on_circle(double place) const {
    const double below = std::floor(place);
    Cubic cubic = cubic_at({-1, 0, 1, 2}, place - below);
    cubic.first = static_cast<int>(below) - 1 + source_.longitude;
    return cubic;
  }

  std::vector<double> regrid_circle(const double* stored, bool ghost) const {
    std::vector<double> circle(longitudes_);
    for (int i = 0; i < longitudes_; ++i) {
      const Cubic& cubic = (ghost ? along_ghost_circle_ : along_circle_)[i];
      for (int n = 0; n < stencil_width; ++n) {
        circle[i] += cubic.weights[n] * stored[(cubic.first + n) % source_.longitude];
      }
      if (ghost) circle[i] *= sign_across_pole_;
    }
    return circle;
  }

  GridSize source_;
  int longitudes_;
  double sign_across_pole_;
  Range rows_;
  Range stored_rows_;
  std::vector<Cubic> along_meridian_;
  std::vector<Cubic> along_circle_;
  std::vector<Cubic> along_ghost_circle_;
};

}  // namespace

void regrid(Variable variable, const Mesh& from, const BlockReader& read, const Mesh& to,
            const Block& block, std::span<double> values) {
  if (values.empty()) return;
  std::ranges::fill(values, 0);
  std::vector<Cubic> along_radius;
  for (int k = block.radius.begin; k < block.radius.end; ++k) {
    const double height =
        (to.radius[k] - to.radius.front()) / (to.radius.back() - to.radius.front());
    along_radius.push_back(
        cubic_at(from.radius, std::lerp(from.radius.front(), from.radius.back(), height)));
  }
  const SphereRegrid regrid_sphere(variable, from, to, block.latitude);
  for (int level = along_radius.front().first; level < along_radius.back().nodes().end; ++level) {
    const std::vector<double> sphere = regrid_sphere(read, level);
    for (std::size_t k = 0; k < along_radius.size(); ++k) {
      const Cubic& cubic = along_radius[k];
      if (!cubic.nodes().contains(level)) continue;
      for (std::size_t n = 0; n < sphere.size(); ++n) {
        values[k * sphere.size() + n] += cubic.weights[level - cubic.first] * sphere[n];
      }
    }
  }
}

}  // namespace stiles
