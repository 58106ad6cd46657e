#include "app/cluster/batch_script.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <iterator>
#include <map>
#include <set>

#include "app/cluster/binding.hpp"
#include "app/cluster/subprocess.hpp"
#include "core/error.hpp"
#include "io/config/quantity.hpp"
#include "io/files.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

/// Slurm counts limits in minutes, and may send a job's warning signal this much too early.
constexpr int slurm_tick = 60;

constexpr const char* script_body = R"sh(
# Written by `stiles {writer}`. Each job resumes the work, stops with a checkpoint before its wall
# limit, and submits this script again. A failure or scancel ends the chain.
stiles={program}
folder={folder}
launcher=({launcher})
seconds_to_run={seconds_to_run}
# Without this, --export=NONE would leave the ranks no environment.
export SLURM_EXPORT_ENV=ALL
# Some versions of srun do not pass the job's cores on to its ranks.
if [[ -n $SLURM_CPUS_PER_TASK ]]; then export SRUN_CPUS_PER_TASK=$SLURM_CPUS_PER_TASK; fi
{modules}{binding}
mkdir -p "$folder/slurm" || exit 1
{files}
steps_done() {{ {progress}; }}
steps_before=$(steps_done)

# Slurm's warning reaches this shell alone, which passes it on.
cancelled=no
trap 'interrupted=yes; kill -USR1 $!' USR1
trap 'interrupted=yes; cancelled=yes' TERM
{command} --out "$folder" \
  --walltime $((seconds_to_run > SECONDS ? seconds_to_run - SECONDS : 1)) &
# A signal ends `wait`, but not the run.
interrupted=yes
while [[ $interrupted == yes ]]; do
  interrupted=no
  wait $!
  status=$?
done
trap '' USR1

# Status 75 means: stopped cleanly before the end.
if [[ $status != 75 || $cancelled == yes ]]; then exit "$status"; fi
if [[ $(steps_done) == "$steps_before" ]]; then
  echo "This job took no step, so no other follows. Submit with a longer --walltime." >&2
  exit 1
fi
# The next job takes its resources from this script alone.
unset {inherited}
sbatch "$0"
)sh";

bool needs_no_quotes(const std::string& word) {
  return !word.empty() &&
         lower_case(word).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_./:,=+@%-") ==
             std::string::npos;
}

std::string shell_word(const std::string& word) {
  return needs_no_quotes(word) ? word : "'" + replaced(word, "'", R"('\'')") + "'";
}

std::string shell_words(const std::string& line) {
  std::vector<std::string> words;
  for (const std::string& word : split(line, ' ')) {
    if (!word.empty()) words.push_back(shell_word(word));
  }
  return fmt::format("{}", fmt::join(words, " "));
}

/// sbatch reads its directives itself: it knows quotes and backslashes, and expands nothing.
std::string sbatch_word(const std::string& word) {
  if (needs_no_quotes(word)) return word;
  return '"' + replaced(replaced(word, "\\", "\\\\"), "\"", "\\\"") + '"';
}

/// From "--flag", "--flag=value" or "-f value".
std::string sbatch_directive(const std::string& option) {
  const std::size_t gap = option.find_first_of("= ");
  std::string line = "#SBATCH " + sbatch_word(option.substr(0, gap));
  if (gap != std::string::npos) line += option[gap] + sbatch_word(option.substr(gap + 1));
  return line + "\n";
}

int stop_margin(const JobChain& chain) {
  if (chain.site.margin >= chain.wall_limit) {
    throw InputError(fmt::format("the margin of {} s must be shorter than the --walltime of {} s",
                                 chain.site.margin, chain.wall_limit));
  }
  if (chain.site.margin > 0) return static_cast<int>(std::ceil(chain.site.margin));
  return std::clamp(chain.wall_limit / 10, 20, 600);
}

std::vector<std::string> sbatch_options(const JobChain& chain) {
  const int margin = stop_margin(chain);
  const std::string logs = chain.job_folder();
  if (logs.find('\\') != std::string::npos || has_control_character(logs)) {
    throw InputError(
        fmt::format("Slurm cannot log to {}, which has a backslash or a control character; choose "
                    "another --out",
                    in_quotes(logs)));
  }
  const int limit = chain.wall_limit;
  std::vector<std::string> options{
      "--job-name=" + chain.name, fmt::format("--ntasks={}", chain.ranks),
      fmt::format("--time={:02}:{:02}:{:02}", limit / 3600, limit / 60 % 60, limit % 60),
      "--output=" + replaced(logs, "%", "%%") + "/job-%j.log", "--open-mode=append"};
  if (chain.threads > 1) options.push_back(fmt::format("--cpus-per-task={}", chain.threads));
  // The signal covers a limit that is cut after submission. It must not meet a run that is
  // starting.
  constexpr int longest_warning = 65535;
  if (limit - margin >= 3 * slurm_tick) {
    options.push_back(fmt::format("--signal=B:USR1@{}", std::min(margin, longest_warning)));
  }
  if (!chain.site.partition.empty()) options.push_back("--partition=" + chain.site.partition);
  if (!chain.site.account.empty()) options.push_back("--account=" + chain.site.account);
  options.insert(options.end(), chain.site.options.begin(), chain.site.options.end());
  return options;
}

/// How the variables begin that describe a job under way. A job that inherits them takes them for
/// its own, and srun dies of two kinds of SLURM_MEM_PER_*.
constexpr std::array job_variables{"SLURM_MEM_",       "SLURM_CPU",          "SLURM_GPU",
                                   "SLURM_TRES_",      "SLURM_NTASKS",       "SLURM_NPROCS",
                                   "SLURM_NNODES",     "SLURM_DISTRIBUTION", "SLURM_STEP",
                                   "SLURM_EXPORT_ENV", "SRUN_CPUS_PER_TASK"};

/// sbatch lets these variables overrule the script's directives. Others, such as a site's
/// SBATCH_ACCOUNT where no account is given, are meant to count.
std::set<std::string> overruling_variables(const JobChain& chain) {
  const std::map<std::string, std::string> irregular{
      {"--time", "TIMELIMIT"}, {"--mem", "MEM_PER_NODE"}, {"-p", "PARTITION"}, {"-A", "ACCOUNT"},
      {"-q", "QOS"},           {"-C", "CONSTRAINT"}};
  std::set<std::string> names;
  for (const std::string& option : sbatch_options(chain)) {
    const std::string flag =
        option.substr(0, option.starts_with("--") ? option.find_first_of("= ") : 2);
    if (const auto found = irregular.find(flag); found != irregular.end()) {
      names.insert("SBATCH_" + found->second);
    } else if (flag.starts_with("--")) {
      std::string name = "SBATCH_";
      for (const unsigned char letter : flag.substr(2)) {
        name += std::isalnum(letter) != 0 ? static_cast<char>(std::toupper(letter)) : '_';
      }
      names.insert(name);
    }
  }
  return names;
}

/// The same variables, as words of the script.
std::string inherited_variables(const JobChain& chain) {
  std::vector<std::string> words;
  words.reserve(job_variables.size());
  for (const char* start : job_variables) words.push_back(fmt::format("\"${{!{}@}}\"", start));
  std::ranges::copy(overruling_variables(chain), std::back_inserter(words));
  std::string text;
  for (std::size_t n = 0; n < words.size(); ++n) {
    text += (n == 0 ? "" : n % 4 == 0 ? " \\\n  " : " ") + words[n];
  }
  return text;
}

void clear_inherited_variables(const JobChain& chain) {
  std::set<std::string> names = overruling_variables(chain);
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string name = split(*entry, '=').front();
    const auto begins = [&](const char* start) { return name.starts_with(start); };
    if (std::ranges::any_of(job_variables, begins)) names.insert(name);
  }
  for (const std::string& name : names) unsetenv(name.c_str());
}

/// Lines that leave a rank of several threads all its cores.
std::string binding_lines(const JobChain& chain) {
  const auto asks_for_cores = [](const std::string& option) {
    return option.starts_with("--cpus-per-task") || option.starts_with("-c");
  };
  if (std::ranges::none_of(sbatch_options(chain), asks_for_cores)) return "";
  std::string lines;
  for (const auto& [name, value] : variables_for_threads(split(chain.site.launcher, ' '))) {
    lines += fmt::format("export {0}=${{{0}:-{1}}}\n", name, value);
  }
  return lines;
}

double slurm_notation_seconds(const std::string& text) {
  const std::vector<std::string> days_and_clock = split(text, '-');
  const std::vector<std::string> clock = split(days_and_clock.back(), ':');
  const bool has_days = days_and_clock.size() == 2;
  // Slurm takes A:B for minutes and seconds, and people often mean hours and minutes.
  if (days_and_clock.size() > 2 || clock.size() > 3 || (!has_days && clock.size() < 3)) {
    throw InputError("must be a duration, H:MM:SS or D-HH:MM:SS");
  }
  constexpr std::array sizes{3600.0, 60.0, 1.0};
  double seconds = has_days ? seconds_per_day * parse_quantity(days_and_clock[0]) : 0;
  for (std::size_t n = 0; n < clock.size(); ++n) seconds += sizes[n] * parse_quantity(clock[n]);
  return seconds;
}

}  // namespace

std::string held_file(const std::string& name, const std::string& text) {
  return fmt::format("cat >\"$folder/slurm/{}\" <<'END' || exit 1\n{}END\n", name, text);
}

std::string copied_file(const std::filesystem::path& copy, const std::filesystem::path& original) {
  return fmt::format(
      "[[ -f \"$folder\"/{0} ]] || install -D -m 644 {1} \"$folder\"/{0} || exit 1\n",
      shell_word(copy), shell_word(original));
}

std::string chain_script(const JobChain& chain, const JobWork& work) {
  std::string directives;
  for (const std::string& option : sbatch_options(chain)) directives += sbatch_directive(option);
  std::string modules;
  for (const std::string& name : chain.site.modules) {
    modules += fmt::format("module load {} || exit 1\n", shell_words(name));
  }
  // On many clusters only a login shell knows `module`.
  return fmt::format("#!/bin/bash{}\n{}", modules.empty() ? "" : " -l", directives) +
         fmt::format(fmt::runtime(script_body), fmt::arg("program", shell_word(chain.program)),
                     fmt::arg("folder", shell_word(chain.folder)),
                     fmt::arg("launcher", shell_words(chain.site.launcher)),
                     fmt::arg("inherited", inherited_variables(chain)),
                     fmt::arg("seconds_to_run", chain.wall_limit - stop_margin(chain)),
                     fmt::arg("modules", modules), fmt::arg("binding", binding_lines(chain)),
                     fmt::arg("writer", work.writer), fmt::arg("files", work.files),
                     fmt::arg("progress", work.progress), fmt::arg("command", work.command));
}

int parse_wall_limit(const std::string& text) {
  try {
    const bool is_slurm_notation = text.find_first_not_of("0123456789:-") == std::string::npos &&
                                   text.find_first_of(":-", 1) != std::string::npos;
    const double seconds =
        is_slurm_notation ? slurm_notation_seconds(text) : parse_quantity(text, clock_units());
    if (seconds < slurm_tick || seconds > seconds_per_year) {
      throw InputError("must be from 1 min to 1 yr; a bare number counts seconds");
    }
    return static_cast<int>(std::round(seconds));
  } catch (const InputError& rule) {
    throw InputError(fmt::format("--walltime: {} (got {})", rule.what(), in_quotes(text)));
  }
}

std::string batch_script(const RunChain& chain) {
  return chain_script(chain, {"submit", held_file("config.yaml", to_yaml(chain.config)),
                              R"("$stiles" info "$folder" --json 2>/dev/null | grep '"steps"')",
                              R"("${launcher[@]}" "$stiles" run "$folder/slurm/config.yaml")" +
                                  (chain.from.empty() ? "" : " --from " + shell_word(chain.from))});
}

std::string find_sbatch() {
  if (const auto sbatch = find_program("sbatch")) return *sbatch;
  throw InputError("sbatch is not on the PATH; submit from a login node, or add --dry-run");
}

void submit_script(const std::string& sbatch, const JobChain& chain, const std::string& script) {
  const std::filesystem::path file = chain.job_folder() / "job.sh";
  make_folder(chain.job_folder());
  replace_file(file, script);
  clear_inherited_variables(chain);
  // sbatch prints the job's number, or its reason to refuse.
  if (run_subprocess({.words = {sbatch, file}, .shows_output = true}).status != 0) {
    throw RunError(fmt::format("sbatch did not accept {}; nothing was submitted", file.string()));
  }
  fmt::print(stderr, "The script and the jobs' logs are in {}\n", chain.job_folder().string());
}

}  // namespace stiles
