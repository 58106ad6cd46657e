#include "io/config/table_keys.hpp"

#include <fmt/format.h>

#include "io/files.hpp"
#include "io/stars/take_shell.hpp"

namespace stiles {
namespace {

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

value::Binding shell_bottom(double& bottom) {
  return value::number(bottom, value::above(0))
      .or_word("auto", bottom, 0)
      .or_word("centre", bottom, StarTable::centre);
}

/// KEY=VALUE for each key of `taken`.
std::vector<std::string> taken_overrides(StarTable table) {
  std::vector<std::string> overrides;
  for (const Key& key : table_keys(table)) {
    if (key.name.starts_with(taken_prefix)) overrides.push_back(key.name + "=" + key.value.write());
  }
  return overrides;
}

}  // namespace

std::vector<Key> table_keys(StarTable& table) {
  using namespace value;
  StarProfile& taken = table.taken;
  const auto positive = [](std::vector<double>& values) {
    return list(values, [](double& item) { return number(item, above(0)); });
  };
  const auto not_negative = [](std::vector<double>& values) {
    return list(values, [](double& item) { return number(item, at_least(0)); });
  };
  const auto numbers = [](std::vector<double>& values) {
    return list(values, [](double& item) { return number(item); });
  };
  std::vector<Key> keys{
      {"star.table.path", table_path(table.path),
       "A [stellar model](stars.md) in place of the polytrope, relative to the configuration that "
       "names it.",
       OnResume::may_change},
      {"star.table.automatic", boolean(table.automatic),
       "Choose every key that is not given to suit the model, as `stiles run MODEL` does.",
       OnResume::may_change},
      {"star.table.zone", choice(table.zone, {"auto", "envelope", "core"}),
       "The convection zone that the shell is built around. Auto is that at the shell's top, or "
       "else the one that carries most.",
       OnResume::may_change},
      {"star.table.bottom", shell_bottom(table.bottom),
       "Bottom of the shell, as a fraction of the model's radius. Auto is the base of the "
       "convection zone. The MPDATA solver leaves a small hole at the centre."},
      {"star.table.top", number(table.top, above(0)).or_word("auto", table.top, 0),
       "Top of the shell, as such a fraction. It is chosen if it is auto, or if the default lies "
       "outside the zone."},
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
      {taken_prefix + "radius", not_negative(taken.radius),
       "The radii of the next four lists, as fractions of the model's radius."},
      {taken_prefix + "density", positive(taken.density), "In g/cm³."},
      {taken_prefix + "temperature", positive(taken.temperature), "In K."},
      {taken_prefix + "gravity", not_negative(taken.gravity), "In cm/s²."},
      {taken_prefix + "heat_capacity", positive(taken.heat_capacity_over_delta),
       "c_p/δ, in erg/g/K."},
      {taken_prefix + "n2_radius", not_negative(taken.n2_radius), "The nodes of N²."},
      {taken_prefix + "n2", numbers(taken.n2), "N², in 1/s²."},
  };
  for (Key& key : keys) key.written = !table.path.empty() && key.name != "star.table.automatic";
  // These are written only where they say something.
  const auto add = [&](const char* name, const Binding& binding, const char* text,
                       OnResume on_resume = OnResume::may_change) {
    keys.push_back({taken_prefix + name, binding, text, on_resume});
    keys.back().written = binding.write() != "[]" && binding.write() != "0";
  };
  constexpr OnResume fixed = OnResume::fixed;
  StarProfile::Outline& outline = taken.outline;
  add("delta", numbers(taken.delta),
      "δ at `radius`, if it is known. `heat_capacity` holds it too.");
  add("ceiling", number(taken.ceiling, at_least(0)),
      "Top of the convection zone, if the shell holds a stable layer above it.", fixed);
  add("luminosity_radius", not_negative(taken.luminosity_radius), "The nodes of the next.", fixed);
  add("luminosity", not_negative(taken.luminosity), "What convection carries, in erg/s.", fixed);
  add("further_fingerprints", numbers(taken.further_fingerprints),
      "One for each column that was read, and that `fingerprint` leaves out.");
  add("zones", numbers(outline.zones), "The base and the top of each of its convection zones.");
  add("outline_radius", numbers(outline.radius), "Radii throughout the model, for the next four.");
  add("outline_density", numbers(outline.density), "In g/cm³.");
  add("outline_temperature", numbers(outline.temperature), "In K.");
  add("outline_luminosity", numbers(outline.luminosity), "In erg/s.");
  add("outline_convective_luminosity", numbers(outline.convective_luminosity), "In erg/s.");
  return keys;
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

std::vector<std::string> table_overrides(const MissingTable& missing, const Config& earlier) {
  const StarTable& table = earlier.star.table;
  if (std::filesystem::path(table.path).filename() != missing.path.filename())
    throw MissingTable(missing);
  return taken_overrides(table);
}

std::vector<std::string> kept_table(const Config& fresh, const Config& earlier) {
  const StarTable& now = fresh.star.table;
  const StarTable& then = earlier.star.table;
  if (!is_taken_from(then.taken, now.taken.fingerprint, now.taken.further_fingerprints) ||
      now.bottom != then.bottom || now.top != then.top ||
      now.taken.luminosity.empty() != then.taken.luminosity.empty()) {
    return {};
  }
  std::vector<std::string> overrides = taken_overrides(then);
  if (overrides == taken_overrides(now)) overrides.clear();
  return overrides;
}

}  // namespace stiles
