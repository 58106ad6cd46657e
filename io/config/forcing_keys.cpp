#include "io/config/forcing_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/words.hpp"

namespace stiles {
namespace {

bool says(const Setting& setting, const char* word) {
  return lower_case(trimmed(setting.text)) == word;
}

value::Binding or_table(const value::Binding& number, bool& from_table) {
  const auto read = [&from_table, number](const Setting& setting) {
    from_table = says(setting, "table");
    if (!from_table) number.read(setting);
  };
  const auto write = [&from_table, number] { return from_table ? "table" : number.write(); };
  return {number.rule + ", or table", read, write};
}

value::Binding accelerate_binding(Accelerate& choice) {
  const auto read = [&choice](const Setting& setting) {
    choice = Accelerate::automatic;
    if (says(setting, "auto")) return;
    bool wanted = false;
    double unused = 0;
    value::boolean(wanted).or_word("auto", unused, 0).read(setting);
    choice = wanted ? Accelerate::on : Accelerate::off;
  };
  return {"true or false, or auto", read, value::choice(choice, {"auto", "true", "false"}).write};
}

std::vector<Key> driving_keys(Config& config) {
  using namespace value;
  Driving& driving = config.forcing.driving;
  return {
      {"forcing.luminosity",
       or_table(number(driving.luminosity, above(0), {{"erg/s", 1}, {"Lsun", solar_luminosity}})
                    .or_word("none", driving.luminosity, 0),
                driving.from_table),
       "The most that the flow [must carry](luminosity.md) through a sphere. With `table`, it is "
       "the model's own, less what radiation carries."},
      {"forcing.luminosity_boost", number(driving.boost, above(0)),
       "A factor on that luminosity, which the log and the reports state."},
      {"forcing.heating", choice(driving.heating, {"rho_t", "uniform"}),
       "Where no table gives the luminosity's shape, the heat per volume goes as ρT, or is "
       "uniform."},
      {"forcing.cooling_layer",
       number(driving.cooling_layer, above(0).at_most(0.5))
           .or_word("none", driving.cooling_layer, 0),
       "The share of the convecting depth, at its top, that takes the heat out. With none, the "
       "heat must diffuse through a wall of fixed entropy."},
      {"forcing.accelerate", accelerate_binding(config.accelerate),
       "Hasten the change of the mean entropy until the luminosity is carried. Auto does so unless "
       "the run starts from a file or another run.",
       OnResume::may_change},
  };
}

/// `side` is where the layer lies, and `edge` its end at the convection.
std::vector<Key> layer_keys(const std::string& section, const char* side, const std::string& edge,
                            StableLayer& layer) {
  using namespace value;
  return {
      {section + "." + edge, number(layer.edge, above(0).below(1)).or_word("none", layer.edge, 0),
       fmt::format("The {} of a stable layer {} the convection, as a fraction of star.radius.",
                   edge, side)},
      {section + ".width", number(layer.width, above(0).below(1)).or_word("auto", layer.width, 0),
       fmt::format("N² rises from zero at the layer's {} to its full value over this fraction of "
                   "star.radius. Auto is a tenth of the shell's depth, or a table's own rise.",
                   edge)},
      {section + ".buoyancy_frequency",
       number(layer.buoyancy_frequency, above(0), {{"1/s", 1}, {"rad/s", 1}})
           .or_word("none", layer.buoyancy_frequency, never),
       "The layer's full N; with a table, the largest that is kept."},
  };
}

std::optional<Conflict> find_idle_key(const Config& config) {
  const Driving& given = config.forcing.driving;
  const Driving usual;
  for (const auto& [key, differs] :
       {std::pair{"forcing.luminosity_boost", given.boost != usual.boost},
        {"forcing.heating", given.heating != usual.heating},
        {"forcing.cooling_layer", given.cooling_layer != usual.cooling_layer},
        {"forcing.accelerate", config.accelerate == Accelerate::on}}) {
    if (differs) return Conflict{{key}, "needs forcing.luminosity"};
  }
  return {};
}

std::optional<Conflict> find_outlet_conflict(const Config& config) {
  const Luminosity& luminosity = config.background.luminosity();
  const Diffusion diffusion = config.equations().diffusion;
  if (luminosity.outflow() <= 1e-6 * luminosity.peak() ||
      diffusion.entropy_walls.either_is(ScalarWall::fixed)) {
    return {};
  }
  return Conflict{
      {"forcing.cooling_layer", "walls.entropy", "walls.outer.entropy"},
      fmt::format("the heat has no way out; give forcing.cooling_layer a share such as "
                  "0.12, or let it diffuse through the top with {}walls.outer.entropy: fixed",
                  config.has_explicit_dissipation()
                      ? ""
                      : "dissipation.explicit: true, a diffusivity and ")};
}

/// How many of the grid's intervals lie in a layer, with their fractions.
double cells_in(Zone layer, const std::vector<double>& radii) {
  double cells = 0;
  for (std::size_t k = 1; k < radii.size(); ++k) {
    const double shared = std::min(layer.top, radii[k]) - std::max(layer.base, radii[k - 1]);
    cells += std::max(shared, 0.0) / (radii[k] - radii[k - 1]);
  }
  return cells;
}

std::optional<Conflict> find_thin_layer(const Config& config) {
  const Background& star = config.background;
  const Zone zone = star.convection_zone();
  const bool has_table = !config.star.table.taken.empty();
  struct Layer {
    const char* name;
    Zone extent;
    std::string key;
    double fewest_cells = 1;
  };
  std::vector<Layer> layers{
      {"stable layer below",
       {config.star.inner_radius(), zone.base},
       has_table ? "star.table.bottom" : "forcing.stable_layer.top"},
      {"stable layer above",
       {zone.top, config.star.radius},
       has_table ? "star.table.top" : "forcing.stable_layer_above.bottom"},
      {"convecting part", zone,
       has_table ? "star.table.bottom" : "forcing.stable_layer_above.bottom", 3}};
  if (star.is_driven()) {
    const Luminosity& luminosity = star.luminosity();
    layers.push_back({"cooling layer",
                      {zone.top - luminosity.cooling_depth(), zone.top},
                      "forcing.cooling_layer"});
    layers.push_back({"heating layer",
                      {zone.base, zone.base + luminosity.heating_depth()},
                      "forcing.cooling_layer"});
  }
  const std::vector<double> radii = config.mesh().radius;
  for (const Layer& layer : layers) {
    const double cells = cells_in(layer.extent, radii);
    if (layer.extent.depth() <= 0 || cells >= layer.fewest_cells * (1 - 1e-9)) continue;
    return Conflict{
        {layer.key, "grid.radius"},
        fmt::format(
            "the {} is thinner than its cells: it spans {:.2g} of them, and needs {:g}. Make "
            "it thicker with {}, or raise grid.radius to about {:.0f}",
            layer.name, cells, layer.fewest_cells, layer.key,
            std::ceil((config.grid.radius - 1) * layer.fewest_cells / cells) + 1)};
  }
  return {};
}

}  // namespace

std::vector<Key> forcing_keys(Config& config) {
  using namespace value;
  Forcing& forcing = config.forcing;
  std::vector<Key> keys{
      {"forcing.entropy_drop",
       or_table(number(forcing.entropy_drop, {}, {{"erg/g/K", 1}}), forcing.entropy_from_table),
       "Ambient entropy at the base of the convecting part less that at the top: 0 is neutral, "
       "negative is stable. With `table`, the ambient entropy is the model's own. A luminosity "
       "makes it 0, unless it is given with the luminosity or later."}};
  for (const auto& more :
       {layer_keys("forcing.stable_layer", "beneath", "top", forcing.stable_layer),
        layer_keys("forcing.stable_layer_above", "above", "bottom", forcing.stable_layer_above),
        driving_keys(config)}) {
    keys.insert(keys.end(), more.begin(), more.end());
  }
  // Last, since a turnover depends on the others.
  keys.push_back({"forcing.cooling_time",
                  duration(forcing.cooling_time, above(0), config.star, forcing)
                      .or_word("none", forcing.cooling_time, never),
                  "Time in which the entropy perturbation relaxes to zero. A luminosity makes it "
                  "none, unless it is given with the luminosity or later; it then spares the mean "
                  "over each sphere."});
  return keys;
}

void require_layers_for_frequencies(const Settings& settings) {
  const auto model = settings.find("star.table.taken.n2");
  if (model != settings.end() && model->second.items != std::vector<std::string>{}) return;
  for (const auto& [section, edge] :
       {std::pair<std::string, const char*>{"forcing.stable_layer.", "top"},
        {"forcing.stable_layer_above.", "bottom"}}) {
    const auto frequency = settings.find(section + "buoyancy_frequency");
    if (frequency == settings.end() || says(frequency->second, "none")) continue;
    if (!settings.contains(section + edge))
      frequency->second.refuse(frequency->first, "needs " + section + edge);
  }
}

void set_aside_for_luminosity(Forcing& forcing, const Settings& settings) {
  if (!forcing.driving.is_on()) return;
  const Setting* first = &settings.at("forcing.luminosity");
  while (first->beneath && !says(*first->beneath, "none")) first = first->beneath.get();
  const auto is_own = [&](const char* key) {
    return settings.contains(key) && settings.at(key).layer >= first->layer;
  };
  if (!is_own("forcing.entropy_drop")) {
    forcing.entropy_drop = 0;
    forcing.entropy_from_table = false;
  }
  if (!is_own("forcing.cooling_time")) forcing.cooling_time = never;
}

void default_by_luminosity(Config& config, const Settings& settings) {
  const Background& star = config.background;
  if (!star.is_driven()) return;
  const auto by_default = [&](const char* key, double& target, double value) {
    if (!settings.contains(key)) target = value;
  };
  const double turnover = star.turnover_time();
  by_default("time.end", config.end_time, 30 * turnover);
  by_default("output.series_every", config.output.series_every, turnover / 20);
  by_default("output.means_every", config.output.means_every, turnover / 10);
  by_default("output.snapshot_every", config.output.snapshot_every, turnover);
  const Zone zone = star.convection_zone();
  constexpr double reynolds_number = 50;  // a rotating core convects, and a small grid suffices
  for (const auto& [section, law] :
       {std::pair{"dissipation.viscosity.", &config.dissipation.viscosity},
        {"dissipation.diffusivity.", &config.dissipation.diffusivity},
        {"dissipation.resistivity.", &config.dissipation.resistivity}}) {
    if (gives_any(settings, section) || !config.has_explicit_dissipation()) continue;
    law->value = zone.depth() * zone.depth() / (reynolds_number * turnover);
  }
  by_default("initial.amplitude", config.initial.amplitude,
             std::pow(star.mixing_length_speed(zone.middle()), 2) /
                 (star.buoyancy(zone.middle()) * zone.depth()));
}

std::optional<Conflict> find_layer_conflict(const Config& config) {
  if (const Forcing& used = config.background.forcing();
      config.forcing.entropy_from_table && !(used.entropy_from_table && used.entropy_drop > 0)) {
    return Conflict{{"forcing.entropy_drop"},
                    "needs a star.table whose file gives N², and a negative one in the convection "
                    "zone; give a number"};
  }
  if (const StableLayer& layer = config.forcing.stable_layer; layer.edge > 0) {
    if (layer.edge <= config.star.aspect_ratio) {
      return Conflict{
          {"forcing.stable_layer.top", "star.aspect_ratio"},
          "forcing.stable_layer.top must lie above the bottom of the shell, star.aspect_ratio"};
    }
    if (layer.buoyancy_frequency == never) {
      return Conflict{{"forcing.stable_layer.top", "forcing.stable_layer.buoyancy_frequency"},
                      "a stable layer needs forcing.stable_layer.buoyancy_frequency"};
    }
  }
  const StableLayer& layer = config.forcing.stable_layer_above;
  const std::string bottom = "forcing.stable_layer_above.bottom";
  if (layer.edge == 0) return {};
  if (!config.star.table.taken.n2.empty()) {
    return Conflict{{bottom},
                    "a table brings its own stable layer; remove the key, and put star.table.top "
                    "above the convection zone"};
  }
  if (!(config.background.convection_zone().depth() > 0)) {
    return Conflict{{bottom, "forcing.stable_layer.top", "star.aspect_ratio"},
                    bottom + " must lie above the base of the convecting part"};
  }
  if (layer.buoyancy_frequency == never) {
    return Conflict{{bottom, "forcing.stable_layer_above.buoyancy_frequency"},
                    "a stable layer needs forcing.stable_layer_above.buoyancy_frequency"};
  }
  return {};
}

std::optional<Conflict> find_forcing_conflict(const Config& config) {
  const Background& star = config.background;
  if (!config.forcing.driving.is_on()) {
    if (auto found = find_idle_key(config)) return found;
    // A thin layer beneath an entropy drop has always been allowed.
    return star.has_layer_above() ? find_thin_layer(config) : std::nullopt;
  }
  if (!star.is_driven()) {
    return Conflict{
        {"forcing.luminosity"},
        "needs a star.table whose file gives a luminosity; give a number, such as 1 Lsun"};
  }
  if (!std::isnormal(star.turnover_time())) {
    return Conflict{{"forcing.luminosity", "forcing.luminosity_boost"},
                    "the luminosity at mid-depth must be finite and above 0"};
  }
  if (auto found = find_outlet_conflict(config)) return found;
  return find_thin_layer(config);
}

}  // namespace stiles
