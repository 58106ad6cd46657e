#include "study/study_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "io/config/config_layers.hpp"
#include "io/config/quantity.hpp"
#include "io/config/table_keys.hpp"
#include "io/config/twin_of.hpp"
#include "io/files.hpp"
#include "io/run/analysis_file.hpp"
#include "io/run/run_folder.hpp"
#include "io/words.hpp"
#include "study/member_labels.hpp"
#include "study/start_keys.hpp"

namespace stiles {
namespace {

namespace fs = std::filesystem;

/// One choice of values, which is then run on every level.
struct Variation {
  Spellings labels;
  Settings settings;
};

std::vector<Variation> values_of(const StudyFile& study, const std::string& section,
                                 const std::string& key, const fs::path& folder) {
  const Setting& list = study.settings.at(section + "." + key);
  const std::vector<Spellings> labels = value_labels(study, section, key, folder);
  std::vector<Variation> values;
  for (const std::string& text : list.items.value_or(std::vector{list.text})) {
    values.push_back({labels[values.size()], {{key, {text, {}, list.place, list.folder}}}});
  }
  return values;
}

void require_few_members(std::size_t count) {
  if (count <= most_members) return;
  throw InputError(fmt::format("a study may have at most {} members", most_members));
}

/// The control, `each` and `cases`, times every list of `vary`.
std::vector<Variation> variations_of(const StudyFile& study, const fs::path& folder) {
  std::vector<Variation> all;
  for (const auto& [key, list] : study.section("each")) {
    for (const Variation& value : values_of(study, "each", key, folder)) all.push_back(value);
  }
  for (const std::string& name : study.cases)
    all.push_back({{name}, study.section("cases." + name)});
  if (std::ranges::none_of(all, [](const Variation& one) { return one.settings.empty(); })) {
    all.insert(all.begin(), {{all.empty() ? "" : "control"}, {}});
  }
  for (const auto& [key, list] : study.section("vary")) {
    const std::vector<Variation> values = values_of(study, "vary", key, folder);
    require_few_members(all.size() * values.size());
    std::vector<Variation> product;
    for (const Variation& one : all) {
      for (const Variation& value : values) {
        product.push_back({joined_labels(one.labels, value.labels), one.settings});
        product.back().settings[key] = value.settings.at(key);
      }
    }
    all = product;
  }
  return all;
}

/// Settings that the plan works out. Messages call them `place`.
Settings derived_settings(const std::string& place,
                          const std::map<std::string, std::string>& values) {
  Settings settings;
  for (const auto& [key, text] : values) settings[key] = {text, {}, place, {}};
  return settings;
}

/// The highest degree and the longest step, where a number is given for them, at `factor` times
/// the resolution. The automatic ones need no help.
std::map<std::string, std::string> given_limits(const Config& config, int factor) {
  std::map<std::string, std::string> limits;
  if (config.solver == SolverKind::spectral && config.spectral.max_degree > 0) {
    limits["grid.max_degree"] = std::to_string(factor * config.spectral.max_degree);
  }
  if (config.stepping.max_step > 0) {
    limits["time.max_step"] = format_quantity(config.stepping.max_step / factor);
  }
  return limits;
}

/// Radial nodes include both walls, so it is the intervals that double.
Settings doubling_of(const Config& config) {
  const double step = config.stepping.fixed_step;
  std::map<std::string, std::string> values = given_limits(config, 2);
  values.insert({{"grid.radius", std::to_string(2 * config.grid.radius - 1)},
                 {"grid.latitude", std::to_string(2 * config.grid.latitude)},
                 {"grid.longitude", std::to_string(2 * config.grid.longitude)},
                 {"time.step", step > 0 ? format_quantity(step / 2) : "auto"}});
  return derived_settings("doubling " + config.name, values);
}

Settings settings_of(const std::vector<std::string>& overrides) {
  Settings settings;
  for (const std::string& one : overrides) settings.merge(parse_override(one, config_key_names()));
  return settings;
}

/// The twin as far as it is known before the fit, whose coefficients have both blends or a table,
/// or are plain beside a closure.
Document twin_forecast(const Config& parent, const StudyFile& study) {
  const bool table = study.twin_table;
  Config twin = study.twin_closure ? closure_twin_of(parent, top_degree(parent))
                : table            ? table_twin_of(parent, top_degree(parent))
                                   : twin_of(parent);
  for (DissipationLaw* one : {&twin.dissipation.viscosity, &twin.dissipation.diffusivity,
                              &twin.dissipation.resistivity}) {
    *one = {};
    if (table) {
      one->table = {.radii = {1}, .degrees = {}, .values = {one->value}};
    } else if (!study.twin_closure) {
      one->large_scales = one->small_scales = {1, one->value};
    }
  }
  return {to_yaml(twin), "the twin of " + parent.name, {}};
}

class MemberPlanner {
 public:
  MemberPlanner(const StudyFile& study, fs::path folder)
      : study_(study), folder_(std::move(folder)) {}

  Plan plan() {
    std::string parent;
    Start start = study_.from.empty() ? Start{} : start_from(study_.from);
    if (study_.settings.contains("spin_up")) {
      const Setting& length = study_.settings.at("spin_up");
      const Config config = resolve(
          "spin-up",
          {study_.section("set"), {{"time.end", length}, {"output.snapshots_from", length}}});
      if (study_.from.empty()) {
        parent = add({config, Role::spin_up, {}, {}}).name();
        start = start_after(config, start);
      }
    }
    for (const Variation& variation : variations_of(study_, folder_)) {
      add_levels(variation, parent, start);
    }
    report_unused_keys();
    return {members_, warnings_};
  }

 private:
  /// A key that the study changes from member to member.
  struct KeyUse {
    std::string why_unused;
    bool is_used = false;
  };

  static Settings named(const std::string& name) {
    return derived_settings("a member of the study", {{"name", name}});
  }

  void warn(const std::string& text) {
    if (std::ranges::count(warnings_, text) == 0) warnings_.push_back(text);
  }

  /// A level takes the model as the `coarser` one took it.
  Config resolve(const std::string& name, std::vector<Settings> layers,
                 const std::optional<Config>& coarser = {}) const {
    layers.push_back(named(name));
    try {
      Config config = resolve_config(study_.base, layers);
      if (config.star.table.taken.empty()) return config;
      std::optional<Config> begun = config_so_far(folder_ / name);
      if (!begun) begun = coarser;
      layers.push_back(begun ? settings_of(kept_table(config, *begun)) : Settings{});
      return layers.back().empty() ? config : resolve_config(study_.base, layers);
    } catch (const MissingTable& missing) {
      // A run that has begun holds what it took from the file, and so can an earlier member.
      std::optional<Config> holder = config_so_far(folder_ / name);
      for (const Member& member : members_) {
        if (!holder && member.config.star.table.path == missing.path) holder = member.config;
      }
      if (!holder) throw;
      layers.push_back(settings_of(table_overrides(missing, *holder)));
      return resolve_config(study_.base, layers);
    }
  }

  const Member& add(Member member) {
    if (!names_.insert(lower_case(member.name())).second) {
      throw InputError(fmt::format(
          "the name {} is taken twice in the study's folder; drop a repeated value, or rename a "
          "case, level or twin",
          in_quotes(member.name())));
    }
    require_few_members(members_.size() + 1);
    return members_.emplace_back(std::move(member));
  }

  std::string level_name(const std::string& label, int level) const {
    if (level < std::ssize(study_.level_names)) {
      return joined_labels(label, study_.level_names[level]);
    }
    return joined_labels(label.empty() ? study_.base_name() : label,
                         level == 0 ? "" : fmt::format("x{}", 1 << level));
  }

  /// The spelling under which the most has been done.
  std::string label_of(const Variation& variation) const {
    if (variation.labels.size() == 1) return variation.labels.front();
    return *std::ranges::max_element(variation.labels, {}, [&](const std::string& label) {
      int done = 0;
      for (int level = 0; level <= study_.doublings; ++level) {
        const RunFolder run(folder_ / level_name(label, level));
        if (run.holds_run()) done += run.status().status == "finished" ? 2 : 1;
      }
      return done;
    });
  }

  void add_levels(const Variation& variation, std::string parent, Start start) {
    const std::string label = label_of(variation);
    std::vector<Settings> layers{study_.section("set"), variation.settings};
    Settings finer = study_.section("set_finer");
    // What is being varied stays varied on every level.
    std::erase_if(finer, [&](const auto& one) { return variation.settings.contains(one.first); });
    Config config, fitted;
    Start after_fitted;
    for (int level = 0; level <= study_.doublings; ++level) {
      const std::string name = level_name(label, level);
      if (level == 1) layers.push_back(choices_by_grid(config, layers));
      if (level > 0) {
        layers.insert(layers.end(),
                      {doubling_of(config), limits_begun_with(name, config, finer), finer});
        if (level > 1) warn_of_fixed_axes(finer);
        // These are refined from the first finer level on.
        for (const char* key : {"time.step", "time.max_step", "grid.max_degree"}) finer.erase(key);
      }
      config = resolve(name, layers, level > 0 ? std::optional(config) : std::nullopt);
      note_use(level == 0 ? variation.settings : finer, config, start);
      parent = add({config, Role::level, parent, {}}).name();
      start = start_after(config, start);
      if (level == study_.twin_level) fitted = config, after_fitted = start;
    }
    for (const std::string& name : study_.twins) add_twin(fitted, after_fitted, label, name);
  }

  /// What was chosen for a stellar model with the first level's grid in view. The finer levels keep
  /// it, so that all solve one problem.
  Settings choices_by_grid(const Config& first, std::vector<Settings> layers) const {
    if (first.star.table.taken.empty()) return {};
    std::vector<Choice> choices;
    Settings settled;
    try {
      settled = stack_settings(study_.base, layers, &choices);
    } catch (const MissingTable& missing) {
      layers.push_back(settings_of(table_overrides(missing, first)));
      settled = stack_settings(study_.base, layers, &choices);
    }
    if (choices.empty()) return {};
    std::map<std::string, std::string> kept{{"grid.stretch", "0"}, {"grid.crowding", "auto"}};
    for (auto& [key, text] : kept) {
      if (settled.contains(key)) text = settled.at(key).text;
    }
    for (const Choice& choice : choices) {
      if (choice.key.starts_with("dissipation.")) kept[choice.key] = choice.value;
    }
    return derived_settings("the choices for " + first.name, kept);
  }

  /// An earlier release left these as they were on the level before, and its runs go on so.
  Settings limits_begun_with(const std::string& name, const Config& coarser,
                             const Settings& finer) {
    const std::optional<Config> begun = config_so_far(folder_ / name);
    if (!begun) return {};
    std::map<std::string, std::string> kept = given_limits(*begun, 1);
    const std::map<std::string, std::string> before = given_limits(coarser, 1);
    std::erase_if(kept, [&](const auto& one) {
      return std::ranges::count(before, one) == 0 || finer.contains(one.first);
    });
    for (const auto& [key, value] : kept) {
      warn(
          fmt::format("{} has {}: {}, like the level before it; remove its folder to have it run "
                      "again with that key refined too",
                      name, key, value));
    }
    return derived_settings("the run " + name, kept);
  }

  void warn_of_fixed_axes(const Settings& finer) {
    for (const char* key : {"grid.radius", "grid.latitude", "grid.longitude"}) {
      if (!finer.contains(key)) continue;
      warn(fmt::format("{}: set_finer gives all finer levels one {}, so they are no doublings",
                       finer.at(key).place, key));
    }
  }

  void add_twin(const Config& parent, Start start, const std::string& label,
                const std::string& name) {
    if (parent.solver != SolverKind::mpdata) {
      throw InputError(fmt::format("twins: {} must have solver: mpdata to be fitted", parent.name));
    }
    const std::vector<Settings> over_fit{study_.section("set_twins"),
                                         study_.section("twins." + name),
                                         named(joined_labels(label, name))};
    const Config config = resolve_config(twin_forecast(parent, study_), over_fit);
    for (const Settings& settings : over_fit) note_use(settings, config, start);
    add({config, Role::twin, parent.name, over_fit});
  }

  void note_use(const Settings& settings, const Config& config, Start start) {
    for (const auto& [key, setting] : settings) {
      KeyUse& use = uses_[{key, setting.place}];
      const std::string why = why_unused(key, config, start);
      use.is_used = use.is_used || why.empty();
      if (!why.empty()) use.why_unused = why;
    }
  }

  void report_unused_keys() {
    for (const auto& [where, use] : uses_) {
      if (use.why_unused.empty()) continue;
      const auto& [key, place] = where;
      const bool has_start = !study_.from.empty() || study_.settings.contains("spin_up");
      for (const std::string& list : {"vary." + key, "each." + key}) {
        if (use.is_used || !has_start || !key.starts_with("initial.")) break;
        if (study_.settings.contains(list)) study_.settings.at(list).refuse(list, use.why_unused);
      }
      warn(fmt::format("{}: {} {}", place, key, use.why_unused));
    }
  }

  const StudyFile& study_;
  fs::path folder_;
  std::vector<Member> members_;
  std::vector<std::string> warnings_;
  std::map<std::pair<std::string, std::string>, KeyUse> uses_;  // by key and place
  std::set<std::string> names_{"figures", "report.html", "slurm"};
};

}  // namespace

Plan plan_study(const StudyFile& study, const fs::path& folder) {
  return MemberPlanner(study, folder).plan();
}

std::optional<Config> config_so_far(const fs::path& folder) {
  const RunFolder run(folder);
  // A run that was killed as it began has no configuration yet.
  if (!run.holds_run() || !(is_present(run.config_path()) || run.has_stepped())) return {};
  return run.config();
}

Config twin_config(const Member& twin, const fs::path& fitted) {
  Config config = resolve_config(read_document(fitted), twin.over_fit);
  config.star.table.path = twin.config.star.table.path;  // The fit names where it once lay.
  return config;
}

}  // namespace stiles
