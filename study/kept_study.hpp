// A study as files that depend on no others: those of its folder, and those of its jobs.
#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "study/study_file.hpp"

namespace stiles {

/// For a subfolder of the study's folder. The base keeps its layers, and all values stay as typed,
/// since what a table or a solver makes of a key depends on the layer that gave it.
struct KeptStudy {
  explicit KeptStudy(const StudyFile& study);

  /// Copies the stellar models. A copy is named after its content, so it never changes.
  void keep_models(const std::filesystem::path& study_folder) const;

  std::map<std::string, std::string> files;  ///< by name; study.yaml comes last
  /// The originals, by the paths of their copies in the study's folder.
  std::map<std::filesystem::path, std::filesystem::path> models;

 private:
  std::string setting_lines(const Settings& settings);
  std::string kept_path(const std::string& key, const std::string& text, const Setting& setting);
};

}  // namespace stiles
