#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "app/batch_script.hpp"
#include "app/command.hpp"
#include "core/decomposition.hpp"
#include "core/error.hpp"
#include "io/files.hpp"
#include "io/run_folder.hpp"
#include "io/words.hpp"

namespace stiles {
namespace {

std::string find_sbatch() {
  const char* const folders = std::getenv("PATH");
  for (const std::string& folder : split(folders == nullptr ? "" : folders, ':')) {
    const std::filesystem::path program = std::filesystem::path(folder) / "sbatch";
    if (access(program.c_str(), X_OK) == 0) return program;
  }
  throw InputError("sbatch is not on the PATH; submit from a login node, or add --dry-run");
}

/// sbatch prints the job's number, or its reason to refuse.
void call_sbatch(std::string sbatch, std::string script) {
  const std::array<char*, 3> words{sbatch.data(), script.data(), nullptr};
  pid_t child = 0;
  const int code = posix_spawn(&child, words[0], nullptr, nullptr, words.data(), environ);
  if (code != 0) throw_file_error("start", sbatch, code);
  int status = 0;
  if (waitpid(child, &status, 0) != child || status != 0) {
    throw RunError(fmt::format("sbatch did not accept {}; nothing was submitted", script));
  }
}

/// Finds now what would otherwise fail after the wait in the queue.
void check_job_chain(const JobChain& chain) {
  if (chain.ranks < 1) throw InputError("--ranks must be at least 1");
  const Config& config = chain.config;
  if (config.solver == SolverKind::mpdata) choose_layout(config.grid, chain.ranks);
  const RunFolder folder(chain.folder);
  folder.require_no_foreign_files();
  if (folder.holds_run()) {
    for (const KeyChange& change : changes_that_bar_resuming(folder.config(), config)) {
      throw InputError(fmt::format(
          "{} holds a run with {}: {}, which cannot change to {}; choose another --out, and "
          "--from to start from that run",
          chain.folder.string(), change.key, change.before, change.after));
    }
  } else if (!chain.from.empty()) {
    if (!is_present(chain.from)) {
      throw InputError(fmt::format("--from: {} does not exist", chain.from.string()));
    }
  } else if (config.initial.kind == InitialKind::file && !is_present(config.initial.path)) {
    throw InputError(fmt::format("initial.path: {} does not exist", config.initial.path.string()));
  }
}

bool has_reached_its_end(const JobChain& chain) {
  const RunFolder folder(chain.folder);
  if (!folder.holds_run()) return false;
  const RunStatus status = folder.status();
  return status.status == "finished" && status.clock.time >= chain.config.end_time;
}

class SubmitCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {
        required(config_argument(config_)),
        required({"--ranks", &ranks_, "MPI ranks", "N"}),
        required({"--walltime", &walltime_, "Limit of each job, such as 12h or 12:00:00", "T"}),
        {"--out", &out_, "The run's folder (default: runs/NAME)", "DIR"},
        set_option(overrides_),
        {"--from", &from_, "Start from another run's last state", "RUN"},
        {"--site", &site_.file,
         "Defaults for the next six (default: $STILES_SITE or ~/.config/stiles/site.yaml)", "FILE"},
        {"--partition", &site_.partition, "Slurm partition", "NAME"},
        {"--account", &site_.account, "Slurm account", "NAME"},
        {"--module", &site_.modules, "A module to load; may be repeated", "NAME"},
        {"--option", &site_.options, "For sbatch, as in --option=--qos=long; may be repeated",
         "OPTION"},
        {"--launcher", &site_.launcher, "Starts the ranks (default: srun --mpi=pmix)", "WORDS"},
        {"--margin", &site_.margin, "Stop this long before the limit (default: auto)", "T"},
        {"--dry-run", &dry_run_, "Print the batch script; write and submit nothing"}};
  }

  ExitStatus execute() override {
    const JobChain chain = job_chain();
    check_job_chain(chain);
    const std::string script = batch_script(chain);
    if (dry_run_) {
      fmt::print("{}", script);
    } else if (has_reached_its_end(chain)) {
      fmt::print(stderr, "The run in {} has ended; a later time.end extends it.\n",
                 chain.folder.string());
    } else {
      const std::string sbatch = find_sbatch();
      const std::filesystem::path file = chain.job_folder() / "job.sh";
      make_folder(chain.job_folder());
      replace_file(file, script);
      call_sbatch(sbatch, file);
      fmt::print(stderr, "The script and the jobs' logs are in {}\n", chain.job_folder().string());
    }
    return ExitStatus::done;
  }

 private:
  JobChain job_chain() const {
    JobChain chain;
    chain.config = load_config(config_, overrides_);
    chain.site = load_site(site_);
    chain.program = std::filesystem::read_symlink("/proc/self/exe");
    chain.folder = std::filesystem::absolute(out_.empty() ? "runs/" + chain.config.name : out_);
    if (!from_.empty()) chain.from = std::filesystem::absolute(from_);
    chain.ranks = ranks_;
    chain.wall_limit = parse_wall_limit(walltime_);
    return chain;
  }

  std::string config_;
  int ranks_ = 0;
  std::string walltime_;
  std::string out_;
  std::vector<std::string> overrides_;
  std::string from_;
  SiteFlags site_;
  bool dry_run_ = false;
};

}  // namespace

std::unique_ptr<Command> submit_command() { return std::make_unique<SubmitCommand>(); }

}  // namespace stiles
