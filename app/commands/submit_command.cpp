#include <fmt/format.h>

#include "app/cluster/batch_script.hpp"
#include "app/cluster/subprocess.hpp"
#include "app/command.hpp"
#include "app/run/solvers.hpp"
#include "core/error.hpp"
#include "io/config/config_changes.hpp"
#include "io/files.hpp"
#include "io/run/run_choice.hpp"
#include "io/run/run_folder.hpp"

namespace stiles {
namespace {

/// Finds now what would otherwise fail after the wait in the queue.
void check_job_chain(const RunChain& chain) {
  if (chain.ranks < 1) throw InputError("--ranks must be at least 1");
  const Config& config = chain.config;
  run_memory_bytes(config, chain.ranks);  // Refuses ranks that do not fit.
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

bool has_reached_its_end(const RunChain& chain) {
  const RunFolder folder(chain.folder);
  if (!folder.holds_run()) return false;
  const RunStatus status = folder.status();
  return status.status == "finished" && status.clock.time >= chain.config.end_time;
}

class SubmitCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return with_site_options(
        site_,
        {config_or_run_argument(words_.source),
         required({"--ranks", &ranks_, "MPI ranks", "N"}),
         required({"--walltime", &walltime_, "Limit of each job, such as 12h or 12:00:00", "T"}),
         run_folder_option(words_.out),
         set_option(words_.overrides),
         {"--from", &words_.from, "Start from another run's last state", "RUN"},
         {"--dry-run", &dry_run_, "Print the batch script; write and submit nothing"}});
  }

  ExitStatus execute() override {
    const RunChain chain = job_chain();
    check_job_chain(chain);
    const std::string script = batch_script(chain);
    if (dry_run_) {
      fmt::print("{}", script);
    } else if (has_reached_its_end(chain)) {
      fmt::print(stderr, "The run in {} has ended; a later time.end extends it.\n",
                 chain.folder.string());
    } else {
      submit_script(find_sbatch(), chain, script);
    }
    return ExitStatus::done;
  }

 private:
  RunChain job_chain() const {
    RunChain chain;
    const RunChoice choice = choose_run(words_);
    chain.config = choice.config;
    chain.name = chain.config.name;
    chain.site = load_site(site_);
    chain.program = this_program();
    chain.folder = std::filesystem::absolute(choice.folder);
    if (!words_.from.empty()) chain.from = std::filesystem::absolute(words_.from);
    chain.ranks = ranks_;
    chain.threads = chain.config.threads;
    chain.wall_limit = parse_wall_limit(walltime_);
    return chain;
  }

  RunWords words_;
  int ranks_ = 0;
  std::string walltime_;
  SiteFlags site_;
  bool dry_run_ = false;
};

}  // namespace

std::unique_ptr<Command> submit_command() { return std::make_unique<SubmitCommand>(); }

}  // namespace stiles
