#include "study/study_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/error.hpp"
#include "io/config/config_layers.hpp"
#include "io/config/quantity.hpp"
#include "io/config/twin_of.hpp"
#include "io/run/analysis_file.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

/// One choice of values, which is then run on every level.
struct Variation {
  std::string label;
  Settings settings;
};

std::string joined_labels(const std::string& first, const std::string& second) {
  return first.empty() || second.empty() ? first + second : first + "_" + second;
}

/// Such as "passes=3": the last part of the key, where no other key ends alike.
std::string value_label(const std::string& key, const std::string& text) {
  const std::string last = key.substr(key.rfind('.') + 1);
  const auto alike = std::ranges::count_if(
      config_key_names(), [&](const std::string& name) { return name.ends_with("." + last); });
  return (alike == 1 ? last : key) + "=" + replaced(replaced(text, " ", ""), "/", "_");
}

std::vector<Variation> values_of(const std::string& key, const Setting& list) {
  std::vector<Variation> values;
  for (const std::string& text : list.items.value_or(std::vector{list.text})) {
    values.push_back({value_label(key, text), {{key, {text, {}, list.place, list.folder}}}});
  }
  return values;
}

void require_few_members(std::size_t count) {
  if (count <= most_members) return;
  throw InputError(fmt::format("a study may have at most {} members", most_members));
}

/// The control, `each` and `cases`, times every list of `vary`.
std::vector<Variation> variations_of(const StudyFile& study) {
  std::vector<Variation> all;
  for (const auto& [key, list] : study.section("each")) {
    for (const Variation& value : values_of(key, list)) all.push_back(value);
  }
  for (const std::string& name : study.cases) all.push_back({name, study.section("cases." + name)});
  if (std::ranges::none_of(all, [](const Variation& one) { return one.settings.empty(); })) {
    all.insert(all.begin(), {all.empty() ? "" : "control", {}});
  }
  for (const auto& [key, list] : study.section("vary")) {
    const std::vector<Variation> values = values_of(key, list);
    require_few_members(all.size() * values.size());
    std::vector<Variation> product;
    for (const Variation& one : all) {
      for (const Variation& value : values) {
        product.push_back({joined_labels(one.label, value.label), one.settings});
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

/// Radial nodes include both walls, so it is the intervals that double.
Settings doubling_of(const Config& config) {
  const double step = config.stepping.fixed_step;
  return derived_settings("doubling " + config.name,
                          {{"grid.radius", std::to_string(2 * config.grid.radius - 1)},
                           {"grid.latitude", std::to_string(2 * config.grid.latitude)},
                           {"grid.longitude", std::to_string(2 * config.grid.longitude)},
                           {"time.step", step > 0 ? format_quantity(step / 2) : "auto"}});
}

/// The twin as far as it is known before the fit, whose coefficients have both blends or a table.
Document twin_forecast(const Config& parent, bool table) {
  Config twin = table ? table_twin_of(parent, top_degree(parent)) : twin_of(parent);
  for (DissipationLaw* one : {&twin.dissipation.viscosity, &twin.dissipation.diffusivity,
                              &twin.dissipation.resistivity}) {
    *one = {};
    if (table) {
      one->table = {.radii = {1}, .degrees = {}, .values = {one->value}};
    } else {
      one->large_scales = one->small_scales = {1, one->value};
    }
  }
  return {to_yaml(twin), "the twin of " + parent.name, {}};
}

class MemberPlanner {
 public:
  explicit MemberPlanner(const StudyFile& study) : study_(study) {}

  std::vector<Member> plan() {
    std::string start;
    if (study_.settings.contains("spin_up")) {
      const Setting& length = study_.settings.at("spin_up");
      const Config config =
          resolve_config(study_.base, {study_.section("set"),
                                       {{"time.end", length}, {"output.snapshots_from", length}},
                                       named("spin-up")});
      if (study_.from.empty()) start = add({config, Role::spin_up, {}, {}}).name();
    }
    for (const Variation& variation : variations_of(study_)) add_levels(variation, start);
    return members_;
  }

 private:
  static Settings named(const std::string& name) {
    return derived_settings("a member of the study", {{"name", name}});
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
    return joined_labels(label.empty() ? resolve_config(study_.base, {}).name : label,
                         level == 0 ? "" : fmt::format("x{}", 1 << level));
  }

  void add_levels(const Variation& variation, std::string parent) {
    std::vector<Settings> layers{study_.section("set"), variation.settings};
    Settings finer = study_.section("set_finer");
    // What is being varied stays varied on every level.
    std::erase_if(finer, [&](const auto& one) { return variation.settings.contains(one.first); });
    Config fitted;
    for (int level = 0; level <= study_.doublings; ++level) {
      layers.push_back(named(level_name(variation.label, level)));
      const Config config = resolve_config(study_.base, layers);
      parent = add({config, Role::level, parent, {}}).name();
      if (level == study_.twin_level) fitted = config;
      layers.insert(layers.end(), {doubling_of(config), finer});
      finer.erase("time.step");  // It halves from the first finer level on.
    }
    for (const std::string& name : study_.twins) add_twin(fitted, variation.label, name);
  }

  void add_twin(const Config& parent, const std::string& label, const std::string& name) {
    if (parent.solver != SolverKind::mpdata) {
      throw InputError(fmt::format("twins: {} must have solver: mpdata to be fitted", parent.name));
    }
    const std::vector<Settings> over_fit{study_.section("set_twins"),
                                         study_.section("twins." + name),
                                         named(joined_labels(label, name))};
    add({resolve_config(twin_forecast(parent, study_.twin_table), over_fit), Role::twin,
         parent.name, over_fit});
  }

  const StudyFile& study_;
  std::vector<Member> members_;
  std::set<std::string> names_{"figures", "report.html", "slurm"};
};

}  // namespace

std::vector<Member> plan_members(const StudyFile& study) { return MemberPlanner(study).plan(); }

Config twin_config(const Member& twin, const std::filesystem::path& fitted) {
  return resolve_config(read_document(fitted), twin.over_fit);
}

}  // namespace stiles
