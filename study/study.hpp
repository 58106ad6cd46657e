// A study in its folder: what it asks for, and how far it has come.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/config/config_changes.hpp"
#include "io/run/run_folder.hpp"
#include "study/study_plan.hpp"

namespace stiles {

struct Study : Plan {
  /// Finds now what would otherwise fail hours into the study. Throws InputError, and writes
  /// nothing.
  Study(StudyFile study_file, std::filesystem::path study_folder);

  RunFolder run_of(const Member& member) const { return RunFolder(folder / member.name()); }
  /// A file that the study keeps about a member.
  std::filesystem::path record(const Member& member, const std::string& name) const {
    return folder / member.name() / "study" / name;
  }
  std::filesystem::path report_path() const { return folder / "report.html"; }

  bool has_ended(const Member& member) const;
  /// For a member that has ended: the keys on which its results would have depended.
  std::vector<KeyChange> changes_too_late(const Member& member) const;
  /// Writes the study into its folder, so that the folder can stand for it.
  void keep_file() const;
  /// The run that it starts from, or nothing.
  std::filesystem::path source_of(const Member& member) const;
  /// The same in words, which stay true when the study's folder is moved.
  std::string origin_of(const Member& member) const;

  StudyFile file;
  std::filesystem::path folder;

 private:
  Config config_of_run(const Member& member) const;
  void check_folder() const;
  void check_window(const Member& member) const;
  void check_start(const Member& member) const;
  void check_resuming(const Member& member) const;
};

/// The folder of a study, if `source` is one or the copy of the study's file in one.
std::optional<std::filesystem::path> study_folder_of(const std::string& source);
std::filesystem::path kept_study_file(const std::filesystem::path& folder);

/// The most ranks, up to `offered`, that the grid has room for.
int ranks_that_fit(const Config& config, int offered);

/// Such as "51 x 64 x 128".
std::string format_grid(GridSize grid);

}  // namespace stiles
