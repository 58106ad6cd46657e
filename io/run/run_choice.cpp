#include "io/run/run_choice.hpp"

#include <fmt/format.h>

#include <optional>

#include "core/error.hpp"
#include "io/config/shipped_configs.hpp"
#include "io/config/table_keys.hpp"
#include "io/files.hpp"
#include "io/run/run_folder.hpp"

namespace stiles {
namespace {

std::filesystem::path default_run_folder(const std::string& name) { return "runs/" + name; }

/// The run to which a config.yaml belongs, even if only a part of it was copied.
std::optional<RunFolder> run_around(const std::filesystem::path& file) {
  if (file.filename() != "config.yaml" || !is_present(file)) return {};
  RunFolder folder(file.has_parent_path() ? file.parent_path() : ".");
  if (folder.holds_run() || is_present(folder.series_path())) return folder;
  // A job's own copy
  const std::filesystem::path full =
      std::filesystem::absolute(file).lexically_normal().parent_path();
  if (full.filename() == "slurm" && is_present(full / "job.sh"))
    return RunFolder(full.parent_path());
  return {};
}

bool names_a_run_folder(const RunWords& words) {
  if (!RunFolder(words.source).holds_run()) return false;
  // Where a shipped name is a folder's too, it takes the folder only if it can mean nothing else.
  return !shipped_configs().contains(words.source) ||
         (words.out.empty() && words.from.empty() && !words.overwrite &&
          !RunFolder(default_run_folder(words.source)).holds_run());
}

Config config_in_folder(const RunFolder& folder, const std::vector<std::string>& overrides) {
  if (is_present(folder.config_path())) return load_config(folder.config_path(), overrides);
  return parse_config(to_yaml(folder.config()), folder.path(), overrides);
}

/// A run that has begun holds what it took from its star.table, and does without the file.
Config load_for_run(const RunWords& words, std::vector<std::string> overrides) {
  const auto folder_of = [&](const std::string& name) {
    return RunFolder(words.out.empty() ? default_run_folder(name)
                                       : std::filesystem::path(words.out));
  };
  std::vector<std::string> taken;
  try {
    Config config = load_config(words.source, overrides);
    const RunFolder folder = folder_of(config.name);
    if (config.star.table.taken.empty() || words.overwrite || !folder.holds_run() ||
        !is_present(folder.config_path())) {
      return config;
    }
    taken = kept_table(config, folder.config());
    if (taken.empty()) return config;
  } catch (const MissingTable& missing) {
    const RunFolder folder =
        folder_of(missing.run_name.empty() ? std::filesystem::path(words.source).stem().string()
                                           : missing.run_name);
    if (words.overwrite || !folder.holds_run()) throw;
    taken = table_overrides(missing, folder.config());
  }
  overrides.insert(overrides.end(), taken.begin(), taken.end());
  return load_config(words.source, overrides);
}

}  // namespace

RunChoice choose_run(const RunWords& words) {
  const bool is_folder = names_a_run_folder(words);
  std::optional<RunFolder> home = is_folder ? RunFolder(words.source) : run_around(words.source);
  std::error_code error;
  if (!home) home = run_around(std::filesystem::canonical(words.source, error));  // through a link
  const auto load = [&](const std::vector<std::string>& overrides) {
    return is_folder ? config_in_folder(RunFolder(words.source), overrides)
                     : load_for_run(words, overrides);
  };
  const Config config = load(words.overrides);
  require_unchanged_table(config);
  if (!words.out.empty()) return {config, words.out};
  if (!home) return {config, default_run_folder(config.name)};
  if (words.overwrite && config.name != load({}).name) {
    throw InputError(fmt::format(
        "a new name does not choose a new folder, so --overwrite would remove the run in {}; name "
        "the folder with --out",
        home->path().string()));
  }
  return {config, home->path()};
}

}  // namespace stiles
