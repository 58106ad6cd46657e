#include "io/run/run_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <functional>
#include <optional>

#include "core/error.hpp"
#include "io/files.hpp"
#include "io/run/record_folder.hpp"
#include "io/run/run_lock.hpp"
#include "io/run/series/series.hpp"

namespace stiles {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view step_prefix = "step_";
constexpr std::string_view status_heading = "# The state of a stiles run\n";

constexpr std::array record_folders{means_folder, slices_folder};

/// What other commands make of a run, and is stale once the run is gone.
constexpr std::array derived_files{"analysis.nc", "twin.yaml", "report.html", "movie.mp4",
                                   "movie.gif"};

bool file_starts_with(const fs::path& path, std::string_view text) {
  std::error_code error;
  return fs::is_regular_file(path, error) && read_file(path).starts_with(text);
}

/// Nothing if the file is damaged, or a run has just removed it.
std::optional<Snapshot> open_with_config(const fs::path& path) {
  try {
    Snapshot snapshot(path);
    if (!snapshot.file().text("configuration")) return {};
    return snapshot;
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

fs::path StepFiles::path(std::int64_t step) const {
  return folder_ / fmt::format("{}{:010}.nc", step_prefix, step);
}

std::vector<std::int64_t> StepFiles::steps_with(std::string_view suffix) const {
  std::vector<std::int64_t> found;
  if (!is_present(folder_)) return found;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, error)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(step_prefix)) continue;
    std::int64_t step = 0;
    std::from_chars(name.data() + step_prefix.size(), name.data() + name.size(), step);
    if (name == path(step).filename().string().append(suffix)) found.push_back(step);
  }
  if (error) throw_file_error("list", folder_, error.value());
  std::ranges::sort(found);
  return found;
}

std::vector<std::int64_t> StepFiles::steps() const { return steps_with(""); }

void StepFiles::remove_after(std::int64_t step) const {
  for (const std::int64_t other : steps()) {
    if (other > step) remove_file(path(other));
  }
  for (const std::int64_t other : steps_with(draft_suffix)) {
    remove_file(Draft::name_for(path(other)));
  }
}

RunFolder RunFolder::existing(const fs::path& path) {
  RunFolder folder(path);
  if (!is_present(path)) throw InputError(fmt::format("{}: there is no such run", path.string()));
  if (!folder.holds_run()) {
    throw InputError(fmt::format("{} is not the folder of a run", path.string()));
  }
  return folder;
}

bool RunFolder::holds_run() const {
  std::error_code error;
  if (!fs::is_directory(path_, error)) return false;
  // status.txt comes first and goes last; the rest recognises a partial copy of a run.
  return file_starts_with(status_path(), status_heading) || !checkpoints().steps().empty() ||
         !snapshots().steps().empty();
}

bool RunFolder::has_stepped() const {
  const std::vector<std::int64_t> steps = snapshots().steps();
  const auto has_records = [&](const char* name) {
    return RecordFolder(path_ / name).has_more_than_a_start();
  };
  return (!steps.empty() && steps.back() > 0) || std::ranges::any_of(record_folders, has_records) ||
         (is_present(series_path()) && Series(series_path()).rows() > 1);
}

Config RunFolder::config() const {
  std::vector<fs::path> files;
  for (const StepFiles& kind : {checkpoints(), snapshots()}) {
    for (const std::int64_t step : kind.steps()) files.push_back(kind.path(step));
  }
  std::ranges::sort(files, std::greater(), [](const fs::path& file) { return file.filename(); });
  for (const fs::path& file : files) {
    if (const auto snapshot = open_with_config(file)) return snapshot->config();
  }
  return load_config(config_path().string());
}

std::vector<TimedSnapshot> RunFolder::list_snapshots() const {
  std::vector<TimedSnapshot> list;
  for (const std::int64_t step : snapshots().steps()) {
    const fs::path file = snapshots().path(step);
    list.push_back({file, Snapshot(file).clock().time});
  }
  return list;
}

RunStatus RunFolder::status() const {
  const std::string text = is_present(status_path()) ? read_file(status_path()) : "";
  const auto entry = [&](std::string_view key) -> std::string {
    const std::string label = fmt::format("\n{}: ", key);
    const std::size_t found = text.find(label);
    if (found == std::string::npos) return "";
    const std::size_t begin = found + label.size();
    return text.substr(begin, text.find_first_of("\r\n", begin) - begin);
  };
  const auto number = [&](std::string_view key) {
    return std::strtod(entry(key).c_str(), nullptr);
  };
  const std::string word = entry("status");
  const bool abandoned = word.empty() || (word == "running" && RunLock::is_free(path_));
  return {abandoned ? "stopped" : word,
          {number("time"), static_cast<std::int64_t>(number("steps"))},
          number("stepping_seconds"),
          static_cast<int>(number("ranks"))};
}

void RunFolder::write_status(const RunStatus& status) const {
  replace_file(status_path(),
               fmt::format("{}status: {}\ntime: {}\nsteps: {}\nstepping_seconds: {}\nranks: {}\n",
                           status_heading, status.status, status.clock.time, status.clock.step,
                           status.stepping_seconds, status.ranks));
}

void RunFolder::require_no_foreign_files() const {
  std::error_code error;
  if (is_present(path_) && !fs::is_directory(path_, error)) {
    throw InputError(fmt::format("{} is not a folder; choose another --out", path_.string()));
  }
  if (holds_run()) return;
  std::vector<fs::path> files{config_path(), series_path(), status_path()};
  for (const char* name : record_folders) {
    const StepFiles records(path_ / name);
    for (const std::int64_t step : records.steps()) files.push_back(records.path(step));
  }
  for (const fs::path& file : files) {
    if (is_present(file)) {
      throw InputError(
          fmt::format("{} is not part of a stiles run, and a run would replace it; "
                      "move it, or choose another --out",
                      file.string()));
    }
  }
}

void RunFolder::clear() const {
  checkpoints().remove_after(-1);
  snapshots().remove_after(-1);
  for (const char* name : record_folders) StepFiles(path_ / name).remove_after(-1);
  for (const char* name : derived_files) remove_file(path_ / name);
  for (const fs::path& file : {series_path(), log_path(), config_path(), status_path()}) {
    remove_file(file);
  }
}

}  // namespace stiles
