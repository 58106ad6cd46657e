// Reads a table for a configuration, and settles the keys that follow from it.
#include "io/config/table_settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "io/config/table_keys.hpp"
#include "io/files.hpp"
#include "io/stars/take_shell.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

const std::string bottom_key = "star.table.bottom";
const std::string top_key = "star.table.top";

bool is_whole(const StarProfile& taken) {
  const auto ascends = [](const std::vector<double>& nodes) {
    return std::ranges::adjacent_find(nodes, std::greater_equal()) == nodes.end();
  };
  const std::size_t count = taken.radius.size();
  return count >= Spline::fewest_nodes && taken.model_radius > 0 &&
         taken.gravitational_constant > 0 && ascends(taken.radius) && ascends(taken.n2_radius) &&
         taken.density.size() == count && taken.temperature.size() == count &&
         taken.gravity.size() == count && taken.heat_capacity_over_delta.size() == count &&
         taken.n2.size() == taken.n2_radius.size() && taken.n2.size() != 1 &&
         ascends(taken.luminosity_radius) && taken.luminosity.size() != 1 &&
         taken.luminosity.size() == taken.luminosity_radius.size() &&
         std::ranges::count(taken.gravity, 0) == std::ranges::count(taken.radius, 0) &&
         taken.outline.zones.size() % 2 == 0 &&
         taken.outline.density.size() == taken.outline.radius.size() &&
         taken.outline.luminosity.size() == taken.outline.radius.size();
}

class TableSettler {
 public:
  explicit TableSettler(Settings& settings) : settings_(settings), keys_(config_keys(draft_)) {
    read_given(keys_, settings, {"star.", "solver", "forcing.luminosity"});
  }

  void settle() {
    if (table_.path.empty()) return drop_table();
    const Setting& path = settings_.at("star.table.path");
    origin_ = {"", {}, path.place, {}, path.layer};
    own_layer_ = table_.taken.empty() ? first_layer_of(path) : path.layer;
    forget_earlier_shell();
    if (table_.top > 0 && table_.bottom >= table_.top &&
        (settings_.contains(top_key) || !table_.automatic)) {
      settings_.at("star.table.bottom")
          .refuse("star.table.bottom",
                  fmt::format("must be below star.table.top, {:g}", table_.top));
    }
    if (star_.boussinesq) set_aside("star.boussinesq", "cannot go with star.table");
    if (!is_taken()) take();
    put("star.table.path");
    settle_ends();
    describe_shell();
    settle_stable_layer("forcing.stable_layer.", "top", table_.taken.base > 0);
    settle_stable_layer("forcing.stable_layer_above.", "bottom", true);
  }

 private:
  int layer_of(const std::string& key) const {
    return settings_.contains(key) ? settings_.at(key).layer : -1;
  }
  /// Whether it was given along with the table or later, and not merely inherited.
  bool is_own(const std::string& key) const { return layer_of(key) >= own_layer_; }

  /// Naming the same file again does not part it from the keys that stood beside it.
  int first_layer_of(const Setting& path) const {
    if (!path.beneath) return path.layer;
    std::error_code error;
    const bool is_same =
        std::filesystem::equivalent(path.beneath->folder / path.beneath->text, table_.path, error);
    return is_same ? first_layer_of(*path.beneath) : path.layer;
  }

  bool is_driven() const { return draft_.forcing.driving.is_on(); }
  bool may_reach_centre() const { return draft_.solver == SolverKind::spectral; }
  bool has_rotation() const { return settings_.contains("star.rotation_rate"); }

  /// Whether the user prescribes the edge of a stable layer under that key.
  bool prescribes(const std::string& key) const {
    return settings_.contains(key) && lower_case(trimmed(settings_.at(key).text)) != "none";
  }

  /// The ends of a shell that was taken give way to a later choice of zone.
  void forget_earlier_shell() {
    const int taken_layer = layer_of(taken_prefix + "radius");
    if (taken_layer < 0 || layer_of("star.table.zone") <= taken_layer) return;
    for (const auto& [key, end] :
         {std::pair{bottom_key, &StarTable::bottom}, {top_key, &StarTable::top}}) {
      if (layer_of(key) > taken_layer) continue;
      settings_.erase(key);
      table_.*end = StarTable{}.*end;
    }
  }

  void set_aside(const std::string& key, const std::string& rule) {
    if (is_own(key)) settings_.at(key).refuse(key, rule);
    settings_.erase(key);
  }

  /// Makes the draft's value the setting.
  void put(const std::string& name) {
    Settings parsed = parse_override(
        name + "=" + std::ranges::find(keys_, name, &Key::name)->value.write(), {name});
    parsed.at(name).place = origin_.place;
    parsed.at(name).layer = origin_.layer;
    settings_[name] = parsed.at(name);
  }

  void drop_table() {
    own_layer_ = std::max(layer_of("star.table.path"), 0);
    for (const Key& key : keys_) {
      if (key.name.starts_with("star.table.") && key.name != "star.table.path")
        set_aside(key.name, "needs star.table.path");
    }
  }

  /// Whether the settings hold the profile of this very shell.
  bool is_taken() const {
    const StarProfile& taken = table_.taken;
    if (taken.empty()) return false;
    if (!is_whole(taken)) {
      throw InputError(fmt::format(
          "{}: star.table.taken is damaged; remove that section to read the table again",
          settings_.at(taken_prefix + "radius").place));
    }
    const double bottom = taken.radius.front();
    const double top = taken.radius.back();
    const bool is_centre = bottom == (may_reach_centre() ? 0 : hole_within(top));
    const bool has_bottom =
        table_.bottom > 0 ? bottom == table_.bottom
        : table_.bottom == StarTable::centre
            ? is_centre
            : bottom == taken.base || is_centre || !settings_.contains(bottom_key);
    const bool has_top = top == table_.top || table_.top == 0 || !settings_.contains(top_key);
    const int layer = layer_of(taken_prefix + "radius");
    return is_own(taken_prefix + "radius") && layer >= layer_of("star.table.zone") && has_bottom &&
           has_top && (bottom > 0 || may_reach_centre()) &&
           !(is_driven() && taken.luminosity.empty());
  }

  void take() {
    if (!is_present(table_.path)) {
      throw MissingTable(
          fmt::format("{}: star.table.path: there is no file {}", origin_.place, table_.path),
          table_.path, settings_.contains("name") ? settings_.at("name").text : "");
    }
    StellarModel model = read_stellar_model(table_.path);
    const StarProfile earlier = table_.taken;
    const bool is_same_model = is_taken_from(earlier, model);
    // The keys beside an earlier profile describe its shell.
    if (!earlier.empty()) own_layer_ = std::max(own_layer_, layer_of(taken_prefix + "radius") + 1);
    ModelHints hints{star_.gravitational_constant};
    if (is_same_model) {
      hints.radius = earlier.model_radius;
      if (std::ranges::count(earlier.heat_capacity_over_delta,
                             earlier.heat_capacity_over_delta[0]) == std::ssize(earlier.radius)) {
        hints.heat_capacity = earlier.heat_capacity_over_delta[0];
      }
    }
    if (is_own("star.radius")) hints.radius = star_.radius;
    if (earlier.empty() && settings_.contains("star.radius")) hints.inherited_radius = star_.radius;
    if (is_own("star.heat_capacity")) hints.heat_capacity = star_.heat_capacity;

    hints.needs_luminosity = is_driven();
    if (!draft_.forcing.driving.from_table) hints.luminosity = draft_.forcing.driving.luminosity;
    hints.needs_zones = is_driven() || table_.automatic || table_.bottom <= 0 || table_.top == 0 ||
                        table_.zone != StarTable::ZoneKind::any;
    hints.has_own_layer =
        prescribes("forcing.stable_layer.top") && is_own("forcing.stable_layer.top");

    complete_model(model, hints);
    const ShellWish wish{settings_.contains(bottom_key), settings_.contains(top_key),
                         may_reach_centre()};
    table_.taken = take_shell(model, choose_shell(model, table_, wish), is_driven());
    note_rotation();
    for (const Key& key : keys_) {
      if (key.name.starts_with(taken_prefix)) put(key.name);
    }
  }

  void note_rotation() {
    const double rate = table_.taken.rotation_rate;
    std::vector<std::string>& notes = table_.taken.notes;
    if (has_rotation()) {
      if (rate > 0)
        notes.push_back(fmt::format(
            "The model rotates at {:.4g} rad/s, which star.rotation_rate overrides", rate));
    } else if (rate > 0) {
      notes.emplace_back("star.rotation_rate is the mean of the model's over the shell");
    } else if (!table_.automatic) {
      notes.emplace_back(
          "Warning: neither the model nor the configuration gives a rotation, so "
          "star.rotation_rate has its default");
    }
  }

  /// An end that was chosen becomes a number.
  void settle_ends() {
    const double bottom = table_.taken.radius.front();
    const double top = table_.taken.radius.back();
    if (const double word = bottom == 0 ? StarTable::centre : bottom;
        table_.bottom != word &&
        (table_.bottom != 0 || bottom != table_.taken.base || bottom == 0)) {
      table_.bottom = word;
      put(bottom_key);
    }
    if (table_.top != top) {
      table_.top = top;
      put(top_key);
    }
  }

  /// A value that the user gave may stay if it says the same: of the shell, or of the whole star.
  void overrule(const std::string& key, double& member, double value, double of_whole_star = 0) {
    const auto agrees = [&](double other) { return std::abs(member - other) <= 1e-3 * other; };
    if (is_own(key) && !agrees(value) && !agrees(of_whole_star)) {
      settings_.at(key).refuse(
          key, fmt::format("star.table sets this, to {:.6g}; remove the key", value));
    }
    member = value;
    put(key);
  }

  /// The keys of the polytrope become those of the shell, for all that reads them.
  void describe_shell() {
    const StarProfile& taken = table_.taken;
    const auto short_form = [](double value) {
      return parse_quantity(fmt::format("{:.5e}", value));
    };
    // A full sphere has the whole mass.
    const std::size_t node = taken.radius.front() > 0 ? 0 : taken.radius.size() - 1;
    const double r = taken.radius[node] * taken.model_radius;
    const double heights = std::log(taken.density.front() / taken.density.back());
    const double cooling = std::log(taken.temperature.front() / taken.temperature.back());
    if (!(heights > 0 && cooling > 0)) {
      throw InputError(fmt::format(
          "{}: its density and temperature must fall from star.table.bottom to top", table_.path));
    }
    if (taken.rotation_rate > 0 && !has_rotation()) {
      overrule("star.rotation_rate", star_.rotation_rate, taken.rotation_rate);
    }
    overrule("star.gravitational_constant", star_.gravitational_constant,
             taken.gravitational_constant);
    overrule("star.radius", star_.radius, table_.top * taken.model_radius, taken.model_radius);
    overrule("star.aspect_ratio", star_.aspect_ratio, taken.radius.front() / table_.top);
    overrule("star.mass", star_.mass,
             short_form(taken.gravity[node] * r * r / star_.gravitational_constant),
             taken.model_mass);
    overrule("star.inner_density", star_.inner_density, taken.density.front());
    overrule("star.density_scale_heights", star_.density_scale_heights, short_form(heights));
    overrule("star.polytropic_index", star_.polytropic_index, short_form(heights / cooling));
    overrule("star.heat_capacity", star_.heat_capacity, taken.heat_capacity_over_delta.front());
  }

  /// A layer may be prescribed where the model has none, but is not inherited.
  void settle_stable_layer(const std::string& section, const char* edge, bool model_has_one) {
    const std::string key = section + edge;
    if (table_.taken.n2.empty() || !prescribes(key) || (is_own(key) && !model_has_one)) return;
    set_aside(key, fmt::format("a table brings its own stable layer; remove the key, and put "
                               "star.table.{} the convection zone",
                               key.ends_with("top") ? "bottom below" : "top above"));
    if (!is_own(section + "width")) settings_.erase(section + "width");
  }

  Settings& settings_;
  Config draft_;
  Star& star_ = draft_.star;
  StarTable& table_ = star_.table;
  std::vector<Key> keys_;  // tied to the draft
  Setting origin_;         // of the table, which the keys that follow from it share
  int own_layer_ = 0;
};

}  // namespace

void read_given(const std::vector<Key>& keys, const Settings& settings,
                const std::vector<std::string>& beginnings) {
  for (const Key& key : keys) {
    const auto begins = [&](const std::string& beginning) {
      return key.name.starts_with(beginning);
    };
    if (settings.contains(key.name) && std::ranges::any_of(beginnings, begins))
      read_setting(key.name, key.value, settings.at(key.name));
  }
}

void settle_table(Settings& settings) {
  const auto first = settings.lower_bound("star.table.");
  if (first != settings.end() && first->first.starts_with("star.table."))
    TableSettler(settings).settle();
}

}  // namespace stiles
