#include "io/config/model_choices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "io/config/star_keys.hpp"
#include "io/config/table_settings.hpp"
#include "io/stars/limits.hpp"
#include "io/stars/shell_choice.hpp"

namespace stiles {
namespace {

const std::string automatic_key = "star.table.automatic";

constexpr std::array usual_latitudes{24, 32, 48, 64};
/// N times the turnover time. Plumes then overshoot by less than a cell.
constexpr double stiffness = 300;
/// u Δ/ν, with the mixing-length speed and the grid's widest spacing.
constexpr double cell_reynolds_number = 6;
/// u d/ν. Convection sets in at about a third of it.
constexpr double reynolds_number = 30;

class Chooser {
 public:
  explicit Chooser(Settings& settings)
      : settings_(settings), given_(settings), origin_(settings.at(automatic_key)) {
    origin_.place += " (chosen for the model)";
    origin_.beneath = {};
  }

  std::vector<Choice> choose() {
    offer("forcing.luminosity", "table", "the model's, less what radiation carries");
    settle_star_settings(settings_);
    const std::vector<Key> keys = config_keys(draft_);
    read_given(keys, settings_,
               {"solver", "star.", "forcing.luminosity", "forcing.cooling_layer", "grid.radius",
                "grid.latitude", "grid.longitude", "magnetic.enabled", "dissipation.explicit",
                "forcing.stable_layer"});
    explain_shell();
    choose_rotation();
    if (draft_.forcing.driving.is_on()) {
      draft_.build_background();
      choose_layers();
      choose_grid();
      if (draft_.has_explicit_dissipation()) choose_dissipation();
      choose_times();
      choose_seed();
    }
    return choices_;
  }

 private:
  bool is_given(const std::string& key) const { return given_.contains(key); }

  /// Unless the key is given.
  void offer(const std::string& key, const std::string& value, const std::string& reason) {
    if (is_given(key)) return;
    Setting& setting = settings_[key] = origin_;
    setting.text = value;
    choices_.push_back({key, value, reason});
  }
  void offer(const std::string& key, double value, const std::string& reason) {
    offer(key, fmt::format("{:.3g}", value), reason);
  }

  /// The table has chosen these itself.
  void explain_shell() {
    const StarProfile& taken = star_.table.taken;
    const double bottom = taken.radius.front();
    const double top = taken.radius.back();
    std::vector<Choice> shell;
    const auto explain = [&](const std::string& key, const std::string& value, std::string reason) {
      if (!is_given(key)) shell.push_back({key, value, std::move(reason)});
    };
    const char* const kind = taken.ceiling == 0                   ? "the envelope"
                             : taken.base < bottom || bottom == 0 ? "the core"
                                                                  : "a shell";
    explain("star.table.zone", "auto",
            fmt::format("{}: {}", kind,
                        is_given("star.table.top")
                            ? "the zone at the given top, or the deepest beneath it"
                            : "the deepest zone, weighted by the share that convection carries"));
    explain(
        "star.table.bottom", bottom == 0 ? "centre" : fmt::format("{:g}", bottom),
        bottom == 0            ? "the spectral solver takes a full sphere"
        : bottom < taken.base  ? "a stable layer beneath the zone, for the flow to overshoot into"
        : bottom == taken.base ? "the zone's base, with no room for a stable layer beneath"
        : bottom == hole_within(top)
            ? fmt::format("a hole of {:g} of the top; a smaller one shortens the step", hole_size)
            : "the model begins there, as above a solid core");
    explain("star.table.top", fmt::format("{:g}", top),
            taken.ceiling > 0
                ? "a stable layer above the zone, for the flow to overshoot into"
                : "higher up, the zone ends, or its density falls too steeply for the grid");
    choices_.insert(choices_.begin(), shell.begin(), shell.end());
  }

  void choose_rotation() {
    const std::string key = "star.rotation_rate";
    if (is_given(key) || is_given("star.rotation_period")) return;
    const double rate = star_.table.taken.rotation_rate;
    star_.rotation_rate = rate;
    offer(key, fmt::format("{}", rate),
          rate > 0 ? "the model's mean over the shell"
                   : "the model does not rotate; star.rotation_period gives it a rotation");
  }

  void choose_layers() {
    const Zone zone = background_.convection_zone();
    const auto choose_layer = [&](const std::string& section, double thickness) {
      if (thickness <= 0) return;
      offer(
          section + ".buoyancy_frequency", stiffness / background_.turnover_time(),
          fmt::format("at most {:g} per turnover, which stops the flow within a cell", stiffness));
      offer(section + ".width", thickness * 0.8 / star_.radius,
            "most of the layer, so that the grid resolves the rise of N");
    };
    choose_layer("forcing.stable_layer", zone.base - star_.inner_radius());
    choose_layer("forcing.stable_layer_above", star_.radius - zone.top);
    if (background_.has_layer_above()) {
      offer("forcing.accelerate", "false",
            "the flow keeps mixing heat down from the layer above, so it would hardly ever end");
    }
  }

  /// The latitudes that suit the star, within a laptop's means.
  int suitable_latitudes() const {
    const double wanted =
        std::max(latitudes_for_depth(background_), latitudes_for_rotation(background_));
    return *std::lower_bound(usual_latitudes.begin(), usual_latitudes.end() - 1, wanted);
  }
  int suitable_radii() const { return background_.has_stable_layer() ? 33 : 25; }

  void choose_grid() {
    GridSize& grid = draft_.grid;
    if (!is_given("grid.radius")) grid.radius = suitable_radii();
    if (!is_given("grid.latitude")) {
      grid.latitude =
          is_given("grid.longitude") ? std::max(grid.longitude / 2, 4) : suitable_latitudes();
    }
    offer("grid.radius", std::to_string(grid.radius),
          "a few cells to the shortest density scale height");
    offer("grid.latitude", std::to_string(grid.latitude),
          is_given("grid.longitude")
              ? "half the longitudes"
              : fmt::format("for the zone's depth and the rotation, from {} to {}",
                            usual_latitudes.front(), usual_latitudes.back()));
    offer("grid.longitude", std::to_string(2 * grid.latitude), "twice the latitudes");
    // Fewer radii would leave too few where they thin out.
    if (grid.radius < 25) return;
    offer("grid.stretch", "0.4", "finer radii where the flow turns, at little cost in the step");
    const bool is_core = background_.has_layer_above() && !background_.has_layer_below();
    offer("grid.crowding", is_core ? "interfaces" : "edges",
          is_core ? "at the top of the zone" : "at the base and the top of the zone");
  }

  /// A finer grid leaves them as they are, so that a doubling solves the same problem.
  void choose_dissipation() {
    const Zone zone = background_.convection_zone();
    const int latitudes = std::min(draft_.grid.latitude, suitable_latitudes());
    const double spacing =
        std::max(std::numbers::pi * zone.middle() / latitudes,
                 star_.depth() / (std::min(draft_.grid.radius, suitable_radii()) - 1));
    const double value = background_.mixing_length_speed(zone.middle()) *
                         std::max(spacing / cell_reynolds_number, zone.depth() / reynolds_number);
    for (const std::string name : {"viscosity", "diffusivity", "resistivity"}) {
      const std::string law = "dissipation." + name;
      if (is_given(law + ".table.values") || (name == "resistivity" && !draft_.magnetic.enabled))
        continue;
      offer(law + ".value", value, "small enough for convection, and large enough for the grid");
    }
    if (draft_.solver == SolverKind::spectral && !is_given("dissipation.viscosity.slope") &&
        !is_given("dissipation.viscosity.table.degrees")) {
      offer("dissipation.viscous_heating", "true", "friction returns its heat, as in the star");
    }
  }

  void choose_times() {
    offer("time.step", "auto", "it follows the flow, and the turnover time at the start");
    offer("time.end", "50 turnovers",
          "the largest cells wander for ten or so, and must average out");
    offer("output.series_every", "0.05 turnovers", "to follow the flow's bursts");
    offer("output.means_every", "0.1 turnovers", "for the balance of the fluxes");
    offer("output.snapshot_every", "1 turnovers", "each then shows other cells");
    offer("output.snapshots_from", "10 turnovers", "after the spin-up");
  }

  /// Without a field too, so that config.yaml has it ready.
  void choose_seed() {
    const double middle = background_.convection_zone().middle();
    const double equipartition = std::sqrt(4 * std::numbers::pi * background_.density(middle)) *
                                 background_.mixing_length_speed(middle);
    const std::size_t count = choices_.size();
    offer("magnetic.seed.amplitude", equipartition / 100,
          "a hundredth of the field that has the flow's energy");
    if (!draft_.magnetic.enabled) choices_.resize(count);
  }

  Settings& settings_;
  const Settings given_;
  Setting origin_;
  Config draft_;
  Star& star_ = draft_.star;
  const Background& background_ = draft_.background;
  std::vector<Choice> choices_;
};

}  // namespace

Document model_document(const std::filesystem::path& model) {
  std::filesystem::path path = std::filesystem::absolute(model);
  return {
      fmt::format("star: {{table: {{path: {}, automatic: true}}}}\n", value::path(path).write()),
      model, model};
}

std::vector<Choice> settle_star_with_choices(Settings& settings) {
  bool is_automatic = false;
  if (settings.contains(automatic_key) && settings.contains("star.table.path"))
    read_setting(automatic_key, value::boolean(is_automatic), settings.at(automatic_key));
  if (!is_automatic) {
    settle_star_settings(settings);
    return {};
  }
  std::vector<Choice> choices = Chooser(settings).choose();
  // From here on it is a configuration like any other, and so is its config.yaml.
  settings.erase(automatic_key);
  return choices;
}

}  // namespace stiles
