#include "io/config/table_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "io/config/star_keys.hpp"
#include "io/files.hpp"
#include "io/stars/take_shell.hpp"

namespace stiles {
namespace {

const std::string taken_prefix = "star.table.taken.";

value::Binding table_path(std::string& target) {
  const auto read = [&target](const Setting& setting) {
    std::filesystem::path path;
    value::path(path).read(setting);
    target = path;
  };
  const auto write = [&target] {
    std::filesystem::path path = target;
    return value::path(path).write();
  };
  return {"a path", read, write};
}

bool is_whole(const StarProfile& taken) {
  const auto ascends = [](const std::vector<double>& nodes) {
    return std::ranges::adjacent_find(nodes, std::greater_equal()) == nodes.end();
  };
  const std::size_t count = taken.radius.size();
  return count >= Spline::fewest_nodes && taken.model_radius > 0 &&
         taken.gravitational_constant > 0 && ascends(taken.radius) && ascends(taken.n2_radius) &&
         taken.density.size() == count && taken.temperature.size() == count &&
         taken.gravity.size() == count && taken.heat_capacity.size() == count &&
         taken.n2.size() == taken.n2_radius.size() && taken.n2.size() != 1;
}

class TableSettler {
 public:
  explicit TableSettler(Settings& settings) : settings_(settings), keys_(star_keys(draft_)) {
    for (const Key& key : keys_) {
      if (key.name.starts_with("star.") && settings.contains(key.name)) {
        read_setting(key.name, key.value, settings.at(key.name));
      }
    }
  }

  void settle() {
    if (table_.path.empty()) return drop_table();
    const Setting& path = settings_.at("star.table.path");
    origin_ = {"", {}, path.place, {}, path.layer};
    own_layer_ = path.layer;
    if (table_.bottom >= table_.top) {
      settings_.at("star.table.bottom")
          .refuse("star.table.bottom",
                  fmt::format("must be below star.table.top, {:g}", table_.top));
    }
    if (star_.boussinesq) set_aside("star.boussinesq", "cannot go with star.table");
    if (!is_taken()) take();
    put("star.table.path");
    describe_shell();
    settle_stable_layer();
  }

 private:
  int layer_of(const std::string& key) const {
    return settings_.contains(key) ? settings_.at(key).layer : -1;
  }
  /// Whether it was given along with the table or later, and not merely inherited.
  bool is_own(const std::string& key) const { return layer_of(key) >= own_layer_; }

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
    return is_own(taken_prefix + "radius") && taken.radius.back() == table_.top &&
           taken.radius.front() == (table_.bottom > 0 ? table_.bottom : taken.base);
  }

  void take() {
    if (!is_present(table_.path)) {
      throw MissingTable(
          fmt::format("{}: star.table.path: there is no file {}", origin_.place, table_.path),
          table_.path, settings_.contains("name") ? settings_.at("name").text : "");
    }
    StellarModel model = read_stellar_model(table_.path);
    const StarProfile earlier = table_.taken;
    const bool is_same_model = !earlier.empty() && earlier.fingerprint == fingerprint_of(model);
    // The keys beside an earlier profile describe its shell.
    if (!earlier.empty()) own_layer_ = std::max(own_layer_, layer_of(taken_prefix + "radius") + 1);
    ModelHints hints{star_.gravitational_constant};
    if (is_same_model) {
      hints.radius = earlier.model_radius;
      if (std::ranges::count(earlier.heat_capacity, earlier.heat_capacity[0]) ==
          std::ssize(earlier.radius)) {
        hints.heat_capacity = earlier.heat_capacity[0];
      }
    }
    if (is_own("star.radius")) hints.radius = star_.radius;
    if (earlier.empty() && settings_.contains("star.radius")) hints.inherited_radius = star_.radius;
    if (is_own("star.heat_capacity")) hints.heat_capacity = star_.heat_capacity;

    std::vector<std::string> notes = complete_model(model, hints);
    table_.taken = take_shell(model, table_, std::move(notes));
    note_rotation();
    for (const Key& key : keys_) {
      if (key.name.starts_with(taken_prefix)) put(key.name);
    }
  }

  void note_rotation() {
    const double rate = table_.taken.rotation_rate;
    std::vector<std::string>& notes = table_.taken.notes;
    if (settings_.contains("star.rotation_rate")) {
      if (rate > 0)
        notes.push_back(fmt::format(
            "The model rotates at {:.4g} rad/s, which star.rotation_rate overrides", rate));
    } else if (rate > 0) {
      notes.emplace_back("star.rotation_rate is the mean of the model's over the shell");
    } else {
      notes.emplace_back(
          "Warning: neither the model nor the configuration gives a rotation, so "
          "star.rotation_rate has its default");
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
    const double bottom = taken.radius.front() * taken.model_radius;
    const double heights = std::log(taken.density.front() / taken.density.back());
    const double cooling = std::log(taken.temperature.front() / taken.temperature.back());
    if (!(heights > 0 && cooling > 0)) {
      throw InputError(fmt::format(
          "{}: its density and temperature must fall from star.table.bottom to top", table_.path));
    }
    if (taken.rotation_rate > 0 && !settings_.contains("star.rotation_rate")) {
      overrule("star.rotation_rate", star_.rotation_rate, taken.rotation_rate);
    }
    overrule("star.gravitational_constant", star_.gravitational_constant,
             taken.gravitational_constant);
    overrule("star.radius", star_.radius, table_.top * taken.model_radius, taken.model_radius);
    overrule("star.aspect_ratio", star_.aspect_ratio, taken.radius.front() / table_.top);
    overrule("star.mass", star_.mass,
             short_form(taken.gravity.front() * bottom * bottom / star_.gravitational_constant),
             taken.model_mass);
    overrule("star.inner_density", star_.inner_density, taken.density.front());
    overrule("star.density_scale_heights", star_.density_scale_heights, short_form(heights));
    overrule("star.polytropic_index", star_.polytropic_index, short_form(heights / cooling));
    overrule("star.heat_capacity", star_.heat_capacity, taken.heat_capacity.front());
  }

  void settle_stable_layer() {
    const std::string top = "forcing.stable_layer.top";
    if (table_.taken.n2.empty() || !settings_.contains(top)) return;
    read_setting(top, std::ranges::find(keys_, top, &Key::name)->value, settings_.at(top));
    if (draft_.forcing.stable_layer.edge == 0) return;
    set_aside(top,
              "a table brings its own stable layer; remove the key, and put star.table.bottom "
              "below the convection zone");
    if (!is_own("forcing.stable_layer.width")) settings_.erase("forcing.stable_layer.width");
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

std::vector<Key> table_keys(StarTable& table) {
  using namespace value;
  StarProfile& taken = table.taken;
  const auto positive = [](std::vector<double>& values) {
    return list(values, [](double& item) { return number(item, above(0)); });
  };
  std::vector<Key> keys{
      {"star.table.path", table_path(table.path),
       "A [stellar model](stars.md) in place of the polytrope, relative to the configuration that "
       "names it.",
       OnResume::may_change},
      {"star.table.bottom", number(table.bottom, above(0)).or_word("auto", table.bottom, 0),
       "Bottom of the shell, as a fraction of the model's radius. Auto is the base of the "
       "convection zone."},
      {"star.table.top", number(table.top, above(0)), "Top of the shell, as such a fraction."},
      {taken_prefix + "fingerprint", line_of_text(taken.fingerprint),
       "A fingerprint of the file's numbers. stiles fills in all of `taken`, so that a run needs "
       "the file no more."},
      {taken_prefix + "format", line_of_text(taken.format), "The file's format.",
       OnResume::may_change},
      {taken_prefix + "notes", list(taken.notes, line_of_text), "What had to be assumed.",
       OnResume::may_change},
      {taken_prefix + "model_radius", number(taken.model_radius, at_least(0), {{"cm", 1}}),
       "The model's radius."},
      {taken_prefix + "model_mass", number(taken.model_mass, at_least(0), {{"g", 1}}),
       "Its mass; 0 if unknown."},
      {taken_prefix + "gravitational_constant", number(taken.gravitational_constant, at_least(0)),
       "The G that goes with it."},
      {taken_prefix + "rotation_rate", number(taken.rotation_rate, at_least(0), {{"rad/s", 1}}),
       "Its mean rotation over the shell."},
      {taken_prefix + "base", number(taken.base, at_least(0)),
       "Base of its convection zone, as a fraction of the model's radius; 0 if unknown."},
      {taken_prefix + "radius", positive(taken.radius),
       "The radii of the next four lists, as fractions of the model's radius."},
      {taken_prefix + "density", positive(taken.density), "In g/cm³."},
      {taken_prefix + "temperature", positive(taken.temperature), "In K."},
      {taken_prefix + "gravity", positive(taken.gravity), "In cm/s²."},
      {taken_prefix + "heat_capacity", positive(taken.heat_capacity), "c_p/δ, in erg/g/K."},
      {taken_prefix + "n2_radius", positive(taken.n2_radius), "The nodes of N²."},
      {taken_prefix + "n2", list(taken.n2, [](double& item) { return number(item); }),
       "N², in 1/s²."},
  };
  for (Key& key : keys) key.written = !table.path.empty();
  return keys;
}

void settle_table(Settings& settings) {
  const auto first = settings.lower_bound("star.table.");
  if (first != settings.end() && first->first.starts_with("star.table."))
    TableSettler(settings).settle();
}

void require_unchanged_table(const Config& config) {
  const StarTable& table = config.star.table;
  if (table.taken.empty() || !is_present(table.path) || model_behind(config.star)) return;
  throw InputError(
      fmt::format("star.table.path: {0} has changed since this configuration took its background "
                  "from it. To go "
                  "on with that background, restore the file or move it away. For a new run with "
                  "the file as it "
                  "is now, add --set star.table.path={0} and another --out.",
                  table.path));
}

std::vector<std::string> table_overrides(const MissingTable& missing, Config earlier) {
  StarTable& table = earlier.star.table;
  if (std::filesystem::path(table.path).filename() != missing.path.filename())
    throw MissingTable(missing);
  std::vector<std::string> overrides;
  for (const Key& key : table_keys(table)) {
    if (key.name.starts_with(taken_prefix)) overrides.push_back(key.name + "=" + key.value.write());
  }
  return overrides;
}

}  // namespace stiles
