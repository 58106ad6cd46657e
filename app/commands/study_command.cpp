#include <fmt/format.h>

#include <algorithm>

#include "app/cluster/subprocess.hpp"
#include "app/cluster/walltime.hpp"
#include "app/command.hpp"
#include "core/communicator.hpp"
#include "core/error.hpp"
#include "io/config/shipped_configs.hpp"
#include "io/files.hpp"
#include "io/words.hpp"
#include "study/study_estimate.hpp"
#include "study/study_runner.hpp"
#include "study/study_script.hpp"

namespace stiles {
namespace {

class StudyCommand : public Command {
 public:
  std::vector<Argument> arguments() override {
    return with_site_options(
        site_,
        {required(
             {"STUDY", &study_, "A YAML file, the name of a shipped study, or a study's folder"}),
         {"--out", &out_, "The study's folder (default: STUDY if that is one, or else runs/NAME)",
          "DIR"},
         {"--set", &overrides_, "Override a key of the study, or a key of every member",
          "KEY=VALUE"},
         {"--from", &from_, "Start the first level from the last state of this run", "RUN"},
         {"--ranks", &ranks_, "MPI ranks for each member, through mpirun or --launcher", "N"},
         {"--walltime", &walltime_, "Stop within this wall time; with --submit, each job's limit",
          "T"},
         {"--dry-run", &dry_run_, "Estimate time, memory and disk; write and run nothing"},
         {"--submit", &submit_, "Run under Slurm, job after job, with the options below"}});
  }

  ExitStatus execute() override {
    check_flags();
    const Study study = chosen_study();
    for (const std::string& text : study.warnings) fmt::print(stderr, "Warning: {}\n", text);
    if (submit_) {
      submit(study);
    } else if (dry_run_) {
      fmt::print("{}", study_estimate(study, ranks_));
    } else {
      return run_study(study, {ranks_, launcher(), deadline_of(walltime_)});
    }
    return ExitStatus::done;
  }

 private:
  Study chosen_study() const {
    auto home = study_folder_of(study_);
    // Where a shipped name is a folder's too, it takes the folder only if it can mean nothing else.
    if (shipped_studies().contains(study_) && (!out_.empty() || is_present("runs/" + study_)))
      home.reset();
    const bool is_folder = home == std::filesystem::path(study_);
    if (is_folder && !is_present(kept_study_file(study_))) {
      throw InputError(fmt::format(
          "{0} does not hold its study's file yet; give that file, with --out {0}", study_));
    }
    const StudyFile file =
        load_study(is_folder ? kept_study_file(study_).string() : study_, overrides_, from_);
    const std::filesystem::path folder =
        out_.empty() ? home.value_or("runs/" + file.name).string() : out_;
    return {file, std::filesystem::absolute(folder)};
  }

  void check_flags() const {
    int under_mpi = 0;
    MPI_Initialized(&under_mpi);
    if (under_mpi != 0) {
      throw InputError("a study starts its own ranks: run it without mpirun or srun, with --ranks");
    }
    if (ranks_ < 1) throw InputError("--ranks must be at least 1");
    if (submit_ && walltime_.empty()) throw InputError("--submit needs --walltime");
    const bool for_slurm = !(site_.file + site_.partition + site_.account + site_.margin).empty() ||
                           !site_.modules.empty() || !site_.options.empty();
    if (for_slurm && !submit_) {
      throw InputError(
          "--site, --partition, --account, --module, --option and --margin need --submit");
    }
  }

  std::vector<std::string> launcher() const {
    std::vector<std::string> words = split(site_.launcher, ' ');
    std::erase(words, "");
    if (words.empty() && ranks_ == 1) return {};
    if (words.empty()) words = {"mpirun"};
    const auto program = find_program(words.front());
    if (!program) {
      throw InputError(fmt::format("{} is not on the PATH; name another with --launcher",
                                   in_quotes(words.front())));
    }
    words.front() = *program;
    return words;
  }

  void submit(const Study& study) const {
    JobChain chain{study.file.name, load_site(site_), this_program(),
                   study.folder,    ranks_,           parse_wall_limit(walltime_)};
    for (const Member& member : study.members)
      chain.threads = std::max(chain.threads, member.config.threads);
    const KeptStudy kept(study.file);
    const std::string script = batch_script(chain, kept);
    if (dry_run_) {
      fmt::print(stderr, "{}", study_estimate(study, ranks_));
      fmt::print("{}", script);
    } else {
      const std::string sbatch = find_sbatch();
      kept.keep_models(study.folder);
      submit_script(sbatch, chain, script);
    }
  }

  std::string study_;
  std::string out_;
  std::vector<std::string> overrides_;
  std::string from_;
  int ranks_ = 1;
  std::string walltime_;
  bool dry_run_ = false;
  bool submit_ = false;
  SiteFlags site_;
};

}  // namespace

std::unique_ptr<Command> study_command() { return std::make_unique<StudyCommand>(); }

}  // namespace stiles
