// The files of one run. No MPI here.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "io/config/config.hpp"
#include "io/run/snapshot.hpp"

namespace stiles {

/// What status.txt holds.
struct RunStatus {
  std::string status = "running";  ///< or stopped, failed, finished
  Clock clock;
  double stepping_seconds = 0;  ///< wall time, over all steps so far
  int ranks = 0;
};

/// A folder of files that are named after their step, so that names sort by time.
class StepFiles {
 public:
  explicit StepFiles(std::filesystem::path folder) : folder_(std::move(folder)) {}

  const std::filesystem::path& folder() const { return folder_; }
  std::filesystem::path path(std::int64_t step) const;
  /// Ascending. Files with other names are passed over.
  std::vector<std::int64_t> steps() const;
  /// Removes the files of later steps, and all unfinished ones.
  void remove_after(std::int64_t step) const;

 private:
  std::vector<std::int64_t> steps_with(std::string_view suffix) const;

  std::filesystem::path folder_;
};

struct TimedSnapshot {
  std::filesystem::path path;
  double time;
};

class RunFolder {
 public:
  explicit RunFolder(std::filesystem::path path) : path_(std::move(path)) {}
  /// Throws InputError unless the folder holds a run.
  static RunFolder existing(const std::filesystem::path& path);

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path config_path() const { return path_ / "config.yaml"; }
  std::filesystem::path series_path() const { return path_ / "series.csv"; }
  std::filesystem::path log_path() const { return path_ / "log.txt"; }
  std::filesystem::path analysis_path() const { return path_ / "analysis.nc"; }
  std::filesystem::path twin_path() const { return path_ / "twin.yaml"; }
  StepFiles snapshots() const { return StepFiles(path_ / "snapshots"); }
  StepFiles checkpoints() const { return StepFiles(path_ / "checkpoints"); }

  bool holds_run() const;
  /// Whether there is output from after the start.
  bool has_stepped() const;
  /// The configuration that made the data: that of the newest checkpoint or snapshot that can be
  /// read. config.yaml, which anyone may have edited, counts only while there is none.
  Config config() const;
  /// In order of time.
  std::vector<TimedSnapshot> list_snapshots() const;
  /// A run that was killed counts as stopped.
  RunStatus status() const;
  void write_status(const RunStatus& status) const;

  /// Throws InputError if a new run here would replace something that stiles did not write.
  void require_no_foreign_files() const;
  /// Removes what stiles wrote, and nothing else.
  void clear() const;

 private:
  std::filesystem::path status_path() const { return path_ / "status.txt"; }

  std::filesystem::path path_;
};

}  // namespace stiles
