#include "study/study_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "io/config/config_keys.hpp"
#include "io/config/config_layers.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

constexpr int most_doublings = 8;

/// The study names its members.
std::vector<std::string> member_key_names() {
  std::vector<std::string> names = config_key_names();
  std::erase(names, "name");
  return names;
}

std::map<std::string, value::Binding> study_keys(StudyFile& study, bool& has_twin) {
  return {{"name", value::folder_name(study.name)},
          {"from", value::path(study.from)},
          {"doublings", value::integer(study.doublings, 0, most_doublings)},
          {"level_names", value::list(study.level_names, value::folder_name)},
          {"window", value::line_of_text(study.window)},
          {"twins", value::boolean(has_twin)},
          {"twin_table", value::boolean(study.twin_table)},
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
  return names;
}

void apply_study_override(const std::string& assignment, std::vector<std::string> names,
                          Settings& settings) {
  const std::vector<std::string> plain = member_key_names();
  names.insert(names.end(), plain.begin(), plain.end());
  for (const auto& [key, setting] : parse_override(assignment, names)) {
    if (std::ranges::count(plain, key) == 0) {
      settings[key] = setting;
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
  const bool has_start = !study.from.empty() || study.settings.contains("spin_up");
  for (const std::string& key : member_key_names()) {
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
      refuse_if(has_start && key.starts_with("initial."), name,
                "has no effect on members that start from a run or a spin_up");
    }
  }
}

std::string quoted_for_yaml(const std::string& text) {
  return "'" + replaced(text, "'", "''") + "'";
}

std::string setting_line(const std::string& key, const Setting& setting) {
  std::vector<std::string> values = setting.items.value_or(std::vector{setting.text});
  for (std::string& text : values) {
    if (key == "from" || key.ends_with(".path")) {
      std::filesystem::path path;
      value::path(path).read({text, {}, setting.place, setting.folder});
      text = path;
    }
    if (has_control_character(text)) setting.refuse(key, "must have no control character");
    text = quoted_for_yaml(text);
  }
  const std::string joined = fmt::format("{}", fmt::join(values, ", "));
  return fmt::format("{}: {}\n", quoted_for_yaml(key), setting.items ? "[" + joined + "]" : joined);
}

std::string named_sections(const std::string& key, const std::vector<std::string>& names) {
  std::string text = names.empty() ? "" : key + ":\n";
  for (const std::string& name : names) text += fmt::format("  {}: {{}}\n", quoted_for_yaml(name));
  return text;
}

}  // namespace

Settings StudyFile::section(const std::string& prefix) const {
  Settings found;
  for (const std::string& key : member_key_names()) {
    const auto setting = settings.find(fmt::format("{}.{}", prefix, key));
    if (setting != settings.end()) found[key] = setting->second;
  }
  return found;
}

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

std::string to_yaml(const StudyFile& study, const std::string& base) {
  Settings settings = study.settings;
  settings.at("base").text = base;
  settings.erase("twins");
  std::string yaml = named_sections("cases", study.cases) + named_sections("twins", study.twins);
  for (const auto& [key, setting] : settings) yaml += setting_line(key, setting);
  return yaml;
}

std::string base_to_yaml(const StudyFile& study) {
  const Settings settings = stack_settings(study.base, {});
  Config config = resolve_config(study.base, {});
  std::string yaml;
  for (const Key& key : config_keys(config)) {
    if (key.name == "name" || key.name.starts_with("initial.")) {
      yaml += fmt::format("{}: {}\n", key.name, key.value.write());
    } else if (settings.contains(key.name) && key.applies_to(config)) {
      yaml += setting_line(key.name, settings.at(key.name));
    }
  }
  return yaml;
}

}  // namespace stiles
