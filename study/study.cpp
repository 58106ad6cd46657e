#include "study/study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/window_means.hpp"
#include "app/report/comparison.hpp"
#include "app/run/output_size.hpp"
#include "app/run/solvers.hpp"
#include "core/error.hpp"
#include "io/config/quantity.hpp"
#include "io/files.hpp"
#include "io/run/series/window.hpp"
#include "study/kept_study.hpp"

namespace stiles {
namespace {

/// Whether an input that a member took has only been moved, as with the folder around the study.
bool has_moved(const std::filesystem::path& before, const std::filesystem::path& now) {
  return before.is_absolute() && now.is_absolute() && !is_present(before) &&
         before.filename() == now.filename();
}

}  // namespace

Study::Study(StudyFile study_file, std::filesystem::path study_folder)
    : Plan(plan_study(study_file, study_folder)),
      file(std::move(study_file)),
      folder(std::move(study_folder)) {
  check_folder();
  for (Member& member : members) {
    if (member.role != Role::spin_up) check_window(member);
    if (!run_of(member).holds_run()) {
      check_start(member);
      continue;
    }
    if (member.role == Role::twin && is_present(record(member, "fitted.yaml"))) {
      member.config = twin_config(member, record(member, "fitted.yaml"));
    }
    check_resuming(member);
  }
}

bool Study::has_ended(const Member& member) const {
  const RunStatus status = run_of(member).status();
  return status.status == "finished" && status.clock.time >= member.config.end_time;
}

Config Study::config_of_run(const Member& member) const {
  return config_so_far(run_of(member).path()).value_or(member.config);
}

std::vector<KeyChange> Study::changes_too_late(const Member& member) const {
  const Config before = config_of_run(member);
  std::vector<KeyChange> changes = changed_keys(before, member.config);
  std::erase_if(changes, [&](const KeyChange& change) {
    if (change.key == "initial.path")
      return has_moved(before.initial.path, member.config.initial.path);
    return leaves_the_flow_alone(change);
  });
  return changes;
}

void Study::keep_file() const {
  const KeptStudy kept(file);
  make_folder(kept_study_file(folder).parent_path());
  kept.keep_models(folder);
  for (const auto& [name, text] : kept.files) {
    replace_file(kept_study_file(folder).replace_filename(name), text);
  }
}

std::filesystem::path Study::source_of(const Member& member) const {
  return member.parent.empty() ? file.from : folder / member.parent;
}

std::string Study::origin_of(const Member& member) const {
  if (!member.parent.empty()) return member.parent;
  if (file.from.empty()) return "its initial state";
  std::error_code error;
  const std::filesystem::path full = std::filesystem::weakly_canonical(file.from, error);
  return error ? file.from : full;
}

void Study::check_folder() const {
  const RunFolder as_run(folder);
  as_run.require_no_foreign_files();
  if (as_run.holds_run()) {
    throw InputError(fmt::format("{} holds a run; choose another --out", folder.string()));
  }
  if (is_present(report_path()) && !is_present(folder / ".study")) {
    throw InputError(fmt::format("{} is not a study's, and would be replaced; choose another --out",
                                 report_path().string()));
  }
}

void Study::check_window(const Member& member) const {
  const Config& config = member.config;
  Window window;
  try {
    window = parse_window(file.window, config.end_time, config);
  } catch (const InputError& error) {
    const std::string text = error.what();
    const std::string rule = text.substr(text.find(file.window) + file.window.size() + 2);
    file.settings.at("window").refuse("window", fmt::format("for {}, {}", member.name(), rule));
  }
  const Schedule schedule{config.output.snapshots_from, config.output.snapshot_every};
  const double until_end =
      window.end == config.end_time ? count_snapshots(config) : schedule.passed(window.end);
  const double snapshots = until_end - schedule.passed(window.begin - 1e-9 * window.end);
  if (snapshots >= fewest_snapshots) return;
  throw InputError(
      fmt::format("{} would have {:.0f} of the {} snapshots that its analysis needs from {} to {}; "
                  "lower output.snapshots_from or output.snapshot_every, or widen the window",
                  member.name(), snapshots, fewest_snapshots, readable_time(window.begin),
                  readable_time(window.end)));
}

void Study::check_start(const Member& member) const {
  run_of(member).require_no_foreign_files();
  if (!member.parent.empty()) return;
  const InitialConfig& initial = member.config.initial;
  if (!file.from.empty()) {
    std::error_code error;
    if (!std::filesystem::is_regular_file(file.from, error) && !RunFolder(file.from).holds_run()) {
      file.settings.at("from").refuse("from", "must name the folder of a run, or a snapshot");
    }
  } else if (initial.kind == InitialKind::file && !is_present(initial.path)) {
    throw InputError(fmt::format("initial.path: {} does not exist", initial.path.string()));
  }
}

void Study::check_resuming(const Member& member) const {
  const RunFolder run = run_of(member);
  std::string changes =
      list_changes(changes_that_bar_resuming(config_of_run(member), member.config));
  if (const auto origin = record(member, "origin.txt");
      is_present(origin) && read_file(origin) != origin_of(member) &&
      !has_moved(read_file(origin), origin_of(member))) {
    changes += fmt::format("\n  it began from {}, and would now begin from {}", read_file(origin),
                           origin_of(member));
  }
  if (changes.empty()) return;
  throw InputError(
      fmt::format("the run in {} is not the one that the study asks for:{}\nUndo the change, "
                  "remove that folder to have it run again, or choose another --out.",
                  run.path().string(), changes));
}

std::optional<std::filesystem::path> study_folder_of(const std::string& source) {
  namespace fs = std::filesystem;
  if (is_present(fs::path(source) / ".study")) return source;
  const fs::path file = fs::absolute(source).lexically_normal();
  fs::path folder = file.parent_path().parent_path();
  if (file == kept_study_file(folder) ||
      (file == folder / "slurm/study.yaml" && is_present(folder / "slurm/job.sh")))
    return folder;
  return {};
}

std::filesystem::path kept_study_file(const std::filesystem::path& folder) {
  return folder / ".study/study.yaml";
}

int ranks_that_fit(const Config& config, int offered) {
  const int most = (config.grid.radius / 2) * (config.grid.latitude / 2);
  for (int ranks = std::min(offered, most); ranks > 1; --ranks) {
    try {
      run_memory_bytes(config, ranks);
      return ranks;
    } catch (const InputError&) {
      continue;  // The grid cannot be cut into that many parts.
    }
  }
  return 1;
}

std::string format_grid(GridSize grid) {
  return fmt::format("{} x {} x {}", grid.radius, grid.latitude, grid.longitude);
}

}  // namespace stiles
