#include "io/stars/shell_choice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/stars/number_text.hpp"

namespace stiles {
namespace {

using Kind = StarTable::ZoneKind;

/// To about a thousandth of `depth`, and short to type.
double tidy(double x, double depth) {
  const int places = std::max(2 - static_cast<int>(std::floor(std::log10(depth))), 1);
  return number_in(fmt::format("{:.{}f}", x, places));
}

class ShellChooser {
 public:
  ShellChooser(const StellarModel& model, const StarTable& table, ShellWish wish)
      : model_(model),
        table_(table),
        wish_(wish),
        lowest_(model.radius.front() / model.surface_radius),
        highest_(model.radius.back() / model.surface_radius),
        given_top_(wish.has_top ? table.top : 0) {}

  ModelShell choose() {
    if (given_top_ > 0) require_within("top", given_top_);
    if (table_.bottom > 0) require_within("bottom", table_.bottom);
    // Unless it is asked for more, the default top holds wherever it lies in a zone.
    const bool tries_default = !wish_.has_top && !table_.automatic && table_.zone != Kind::core;
    const double trial = tries_default ? table_.top : given_top_;
    if (model_.n2.empty()) {
      require_within("top", trial);
      return {table_.bottom, trial, {.base = lowest_, .top = highest_}};
    }
    std::vector<ModelZone> zones = convection_zones(model_);
    std::erase_if(zones, [&](const ModelZone& zone) { return !suits(zone); });
    const auto holder = std::ranges::find_if(zones, [&](const ModelZone& zone) {
      return zone.base < std::min(trial, highest_) && std::min(trial, highest_) <= zone.top &&
             trial <= highest_ + slack;
    });
    if (zones.empty()) refuse_zones();
    zone_ =
        holder != zones.end()
            ? *holder
            : std::ranges::max(zones, {}, [&](const ModelZone& zone) { return weight_of(zone); });
    const double top = holder != zones.end() || given_top_ > 0 ? trial : chosen_top();
    const bool is_plain = holder != zones.end() && !table_.automatic && table_.zone == Kind::any;
    return {chosen_bottom(top, is_plain), top, zone_};
  }

 private:
  /// Enough for printed digits, and for a polytrope's point on the wall.
  static constexpr double slack = 1e-5;

  void require_within(const char* key, double x) const {
    if (x >= lowest_ - slack && x <= highest_ + slack) return;
    model_.refuse(
        fmt::format("star.table.{} is {:g}, outside the model, which reaches from {:.6g} to {:.6g} "
                    "of its radius",
                    key, x, lowest_, highest_));
  }

  /// A star that convects throughout has one zone, which is both.
  bool suits(const ModelZone& zone) const {
    if (table_.zone == Kind::core && !zone.is_core) return false;
    if (table_.zone == Kind::envelope && zone.top < 0.8 * highest_) return false;
    return zone.last > zone.first && zone.top > table_.bottom &&
           (given_top_ == 0 || zone.base < given_top_);
  }

  /// Its depth within the shell, where each part counts by the share of the luminosity that
  /// convection carries there.
  double weight_of(const ModelZone& zone) const {
    double weight = 0;
    for (std::size_t n = zone.first + 1; n <= zone.last; ++n) {
      const double x = model_.radius[n] / model_.surface_radius;
      if (x < table_.bottom || (given_top_ > 0 && x > given_top_)) continue;
      const bool is_known = !model_.convective_luminosity.empty() && !model_.luminosity.empty() &&
                            model_.luminosity[n] > 0;
      const double share = is_known ? model_.convective_luminosity[n] / model_.luminosity[n] : 1;
      weight += std::clamp(share, 1e-3, 1.0) * (model_.radius[n] - model_.radius[n - 1]);
    }
    return weight;
  }

  [[noreturn]] void refuse_zones() const {
    std::vector<std::string> spans;
    for (const ModelZone& zone : convection_zones(model_)) {
      if (zone.depth() > 1e-3 * zone.top)
        spans.push_back(fmt::format("from {:.4f} to {:.4f}", zone.base, zone.top));
    }
    const char* const kind = table_.zone == Kind::core ? "core" : "envelope";
    if (spans.empty()) {
      model_.refuse(fmt::format(
          "it has no convective {}, and no convection zone at all: it is stable from {:.3g} to "
          "{:.3g} of its radius. Give a model that convects, such as this star at another age",
          kind, lowest_, highest_));
    }
    const bool is_bounded = table_.bottom > 0 || given_top_ > 0;
    model_.refuse(fmt::format(
        "it has no convective {}{}; it convects only {} of its radius. {}",
        table_.zone == Kind::any ? "zone" : kind,
        is_bounded ? " between star.table.bottom and top" : "", fmt::join(spans, " and "),
        is_bounded ? "The shell must hold such a zone" : "Take another star.table.zone"));
  }

  /// The highest radius up to `limit` beneath which the density falls nowhere too steeply.
  double resolvable_top(double limit) const {
    constexpr int steps = 400;
    const double base = std::max(zone_.base, table_.bottom);
    const double step = (limit - base) / steps;
    const auto fall = [&](const StellarModel::Column& values, double x, double reach) {
      const auto at = [&](double y) {
        return value_at(model_.radius, values, y * model_.surface_radius);
      };
      return std::log(at(x - reach) / at(x + reach)) / (2 * reach);
    };
    // A giant's lower part is steep too, but has few scale heights for the depth so far.
    for (int n = steps / 4; n < steps; ++n) {
      const double x = base + n * step;
      const double reach = std::min(4 * step, highest_ - x);
      // The temperature tells it where the density jumps at an edge, or is inverted.
      const bool is_inside = x + reach < zone_.top - 0.1 * (zone_.top - base);
      const double slope =
          std::max(1.5 * fall(model_.temperature, x, reach),
                   is_inside || zone_.top > 0.95 * highest_ ? fall(model_.density, x, reach) : 0);
      if (slope * (std::min(x, zone_.top) - base) > steepest_top) return x;
    }
    return limit;
  }

  double chosen_top() const {
    const double edge = std::min(zone_.top, 1.0);
    const double depth = edge - std::max(zone_.base, table_.bottom);
    const double room = resolvable_top(std::min({edge + layer_share * depth, highest_, 1.0}));
    // A layer that is much thinner would hold no cells.
    const double top = room > edge + layer_share * depth / 2 ? room : std::min(room, edge);
    return tidy(top - depth / 1000, depth);
  }

  double chosen_bottom(double top, bool is_plain) const {
    if (table_.bottom > 0) return table_.bottom;
    const double hole = hole_within(top);
    const bool reaches_centre = lowest_ < hole / 3;
    if (table_.bottom == StarTable::centre) {
      if (!reaches_centre) {
        model_.refuse(fmt::format(
            "star.table.bottom is centre, but the model begins at {:.4g} of its radius", lowest_));
      }
      return wish_.may_reach_centre ? 0 : hole;
    }
    if (is_plain && !zone_.has_base) {
      model_.refuse(fmt::format("it convects down to its innermost point; give star.table.bottom{}",
                                reaches_centre ? ", as a fraction or as centre" : ""));
    }
    if (is_plain) return zone_.base;
    const double depth = std::min(zone_.top, top) - zone_.base;
    if (zone_.base < hole) {
      const bool is_ball = zone_.is_core && reaches_centre && wish_.may_reach_centre;
      return is_ball ? 0 : hole;
    }
    // A model's innermost cell may border a solid core, and then its values are not its own.
    if (!zone_.has_base) return tidy(zone_.base + depth / 50, depth);
    if (!table_.automatic || wish_.has_bottom) return zone_.base;
    const double room = std::max({zone_.base - layer_share * depth, hole, lowest_ + depth / 1000});
    return room < zone_.base - layer_share * depth / 2 ? tidy(room, depth) : zone_.base;
  }

  const StellarModel& model_;
  const StarTable& table_;
  ShellWish wish_;
  double lowest_;
  double highest_;
  double given_top_;  // 0 for none
  ModelZone zone_;
};

}  // namespace

ModelShell choose_shell(const StellarModel& model, const StarTable& table, ShellWish wish) {
  return ShellChooser(model, table, wish).choose();
}

double hole_within(double top) { return tidy(hole_size * top, top); }

}  // namespace stiles
