#include "study/kept_study.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/split_mix.hpp"
#include "io/config/config_layers.hpp"
#include "io/config/config_value.hpp"
#include "io/files.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

namespace fs = std::filesystem;

std::string quoted_for_yaml(const std::string& text) {
  return "'" + replaced(text, "'", "''") + "'";
}

std::string named_sections(const std::string& key, const std::vector<std::string>& names) {
  std::string text = names.empty() ? "" : key + ":\n";
  for (const std::string& name : names) text += fmt::format("  {}: {{}}\n", quoted_for_yaml(name));
  return text;
}

std::string layer_file(std::size_t depth) {
  return depth == 0 ? "base.yaml" : fmt::format("base-{}.yaml", depth + 1);
}

std::string content_hash(const fs::path& file) {
  std::uint64_t hash = 0;
  for (const unsigned char byte : read_file(file)) hash = split_mix(hash, byte);
  return fmt::format("{:016x}", hash);
}

}  // namespace

KeptStudy::KeptStudy(const StudyFile& study) {
  std::vector<Settings> layers = ancestry(study.base);
  layers.front()["name"].text = study.base_name();
  for (std::size_t depth = 0; depth < layers.size(); ++depth) {
    if (depth + 1 < layers.size()) layers[depth]["extends"].text = layer_file(depth + 1);
    files[layer_file(depth)] = setting_lines(layers[depth]);
  }

  Settings settings = study.settings;
  settings.at("base").text = layer_file(0);
  settings.erase("twins");
  for (const auto& [key, setting] : study.settings) {
    if (!names_a_path(key) || !(key.starts_with("vary.") || key.starts_with("each."))) continue;
    settings["labels." + key] = {"", study.typed_values(key), setting.place, {}};
  }
  files["study.yaml"] = named_sections("cases", study.cases) +
                        named_sections("twins", study.twins) + setting_lines(settings);
}

void KeptStudy::keep_models(const fs::path& study_folder) const {
  for (const auto& [copy, original] : models) {
    if (is_present(study_folder / copy)) continue;
    make_folder(study_folder / copy.parent_path());
    replace_file(study_folder / copy, read_file(original));
  }
}

std::string KeptStudy::setting_lines(const Settings& settings) {
  std::string lines;
  for (const auto& [key, setting] : settings) {
    std::vector<std::string> values = setting.items.value_or(std::vector{setting.text});
    for (std::string& text : values) {
      if (has_control_character(text)) setting.refuse(key, "must have no control character");
      if (names_a_path(key) && !key.starts_with("labels.")) text = kept_path(key, text, setting);
      text = quoted_for_yaml(text);
    }
    const std::string joined = fmt::format("{}", fmt::join(values, ", "));
    lines +=
        fmt::format("{}: {}\n", quoted_for_yaml(key), setting.items ? "[" + joined + "]" : joined);
  }
  return lines;
}

/// Runs and initial files are too large to copy.
std::string KeptStudy::kept_path(const std::string& key, const std::string& text,
                                 const Setting& setting) {
  fs::path path;
  value::path(path).read({text, {}, setting.place, setting.folder});
  std::error_code error;
  if (!key.ends_with("star.table.path") || !fs::is_regular_file(path, error)) return path;
  const fs::path copy = fs::path(".study/models") / content_hash(path) / path.filename();
  models.emplace(copy, path);
  return ".." / copy;
}

}  // namespace stiles
