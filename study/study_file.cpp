#include "study/study_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "io/config/config_keys.hpp"
#include "io/config/config_layers.hpp"

namespace stiles {
namespace {

constexpr int most_doublings = 8;

std::vector<std::string> values_of(const Setting& list) {
  return list.items.value_or(std::vector{list.text});
}

/// The study names its members.
std::vector<std::string> member_key_names() {
  std::vector<std::string> names = config_key_names();
  std::erase(names, "name");
  return names;
}

/// `names` are those of member_key_names(), where one name stands for all scalars.
bool is_member_key(const std::string& key, const std::vector<std::string>& names) {
  return key.starts_with("scalars.") || std::ranges::count(names, key) > 0;
}

std::map<std::string, value::Binding> study_keys(StudyFile& study, bool& has_twin) {
  return {{"name", value::folder_name(study.name)},
          {"from", value::path(study.from)},
          {"doublings", value::integer(study.doublings, 0, most_doublings)},
          {"level_names", value::list(study.level_names, value::folder_name)},
          {"window", value::line_of_text(study.window)},
          {"twins", value::boolean(has_twin)},
          {"twin_table", value::boolean(study.twin_table)},
          {"twin_closure", value::boolean(study.twin_closure)},
          {"twin_level", value::integer(study.twin_level, 0, most_doublings)}};
}

/// The keys of configurations, in each section that holds them.
std::vector<std::string> section_key_names(const StudyFile& study) {
  std::vector<std::string> sections{"set.", "set_finer.", "set_twins.", "vary.", "each."};
  for (const std::string& name : study.cases) sections.push_back("cases." + name + ".");
  for (const std::string& name : study.twins) sections.push_back("twins." + name + ".");
  const std::vector<std::string> keys = member_key_names();
  std::vector<std::string> names;
  for (const std::string& section : sections) {
    for (const std::string& key : keys) names.push_back(section + key);
  }
  for (const std::string& key : keys) {
    if (names_a_path(key)) names.insert(names.end(), {"labels.vary." + key, "labels.each." + key});
  }
  return names;
}

void apply_study_override(const std::string& assignment, std::vector<std::string> names,
                          Settings& settings) {
  const std::vector<std::string> plain = member_key_names();
  names.insert(names.end(), plain.begin(), plain.end());
  for (const auto& [key, setting] : parse_override(assignment, names)) {
    if (!is_member_key(key, plain)) {
      settings[key] = setting;
      settings.erase("labels." + key);
    } else {
      settings["set." + key] = setting;
      settings.erase("set_finer." + key);
      settings.erase("set_twins." + key);
    }
  }
}

void check_study_keys(const StudyFile& study) {
  const auto refuse_if = [&](bool broken, const std::string& key, const std::string& rule) {
    if (broken && study.settings.contains(key)) study.settings.at(key).refuse(key, rule);
  };
  refuse_if(true, "cases", "must be a section, with a name and the keys to set for each case");
  refuse_if(study.twin_level > study.doublings, "twin_level", "must be at most doublings");
  refuse_if(study.twin_table && study.twin_closure, "twin_closure",
            "and twin_table are two kinds of twin; take one");
  Settings listed = study.section("vary");
  listed.merge(study.section("each"));
  for (const auto& [key, list] : listed) {
    refuse_if(study.settings.contains("vary." + key), "set." + key, "has no effect beside vary");
    refuse_if(study.settings.contains("vary." + key), "each." + key, "is in vary as well");
    for (const std::string& name : study.cases) {
      refuse_if(study.settings.contains("vary." + key), fmt::format("cases.{}.{}", name, key),
                "is in vary as well");
    }
    for (const std::string& name : {"vary." + key, "each." + key}) {
      const auto found = study.settings.find(name);
      if (found == study.settings.end()) continue;
      refuse_if(found->second.items == std::vector<std::string>{}, name, "must list a value");
      refuse_if(study.typed_values(name).size() != values_of(found->second).size(),
                "labels." + name, "must have a label for each value");
    }
  }
}

}  // namespace

Settings StudyFile::section(const std::string& prefix) const {
  Settings found;
  const std::vector<std::string> names = member_key_names();
  for (const auto& [whole, setting] : settings) {
    if (!whole.starts_with(prefix + ".")) continue;
    // The name of one case may continue that of another, after a dot.
    const std::string key = whole.substr(prefix.size() + 1);
    if (is_member_key(key, names)) found[key] = setting;
  }
  return found;
}

std::vector<std::string> StudyFile::typed_values(const std::string& key) const {
  return values_of(settings.at(settings.contains("labels." + key) ? "labels." + key : key));
}

std::string StudyFile::base_name() const {
  const Settings own = ancestry(base).front();
  return own.contains("name") ? own.at("name").text
                              : std::filesystem::path(base.origin).stem().string();
}

bool names_a_path(const std::string& key) { return key == "from" || key.ends_with(".path"); }

StudyFile load_study(const std::string& path_or_name, const std::vector<std::string>& overrides,
                     const std::string& from) {
  const Document document = find_study(path_or_name);
  StudyFile study;
  study.cases = section_keys(document, "cases").value_or(study.cases);
  study.twins = section_keys(document, "twins").value_or(study.twins);
  bool has_twin = false;
  const auto keys = study_keys(study, has_twin);
  std::vector<std::string> names = section_key_names(study);
  names.insert(names.end(), {"base", "spin_up", "cases"});
  for (const auto& [name, binding] : keys) names.push_back(name);

  Settings& settings = study.settings = parse_settings(document, names);
  for (const std::string& assignment : overrides) apply_study_override(assignment, names, settings);
  if (!from.empty()) settings["from"] = {from, {}, "--from", {}};
  const std::string stem = std::filesystem::path(document.origin).stem();
  settings.emplace("name", Setting{stem, {}, document.origin + " (named after the file)", {}});
  for (const auto& [key, binding] : keys) {
    if (settings.contains(key)) value::read_setting(key, binding, settings.at(key));
  }
  if (has_twin) study.twins = {"twin"};
  check_study_keys(study);
  const Setting& base = settings.at("base");
  study.base = base.place == "--set" ? find_config(base.text) : find_parent("base", base, document);
  return study;
}

}  // namespace stiles
