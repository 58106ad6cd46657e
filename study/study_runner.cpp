#include "study/study_runner.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>
#include <optional>
#include <set>

#include "app/cluster/binding.hpp"
#include "app/cluster/cores.hpp"
#include "app/cluster/stop_signals.hpp"
#include "app/cluster/subprocess.hpp"
#include "core/error.hpp"
#include "core/timers.hpp"
#include "io/files.hpp"
#include "io/run/run_lock.hpp"
#include "study/study_report.hpp"

namespace stiles {
namespace {

namespace fs = std::filesystem;

/// A signal or the deadline has ended the work.
struct StudyStopped {};

/// Unlike fmt::print, it bears a reader that has gone.
void tell(const std::string& line) { std::fputs((line + "\n").c_str(), stderr); }

/// A step is done if its product is there, and its stamp names the input that it would have now.
struct StudyStep {
  fs::path product;
  fs::path stamp;
  std::string input;

  bool is_done() const {
    return is_present(product) && is_present(stamp) && read_file(stamp) == input;
  }
  template <class Work>
  void do_once(Work work) const {
    if (is_done()) return;
    remove_file(stamp);
    work();
    make_folder(stamp.parent_path());
    replace_file(stamp, input);
  }
};

class StudyRunner {
 public:
  StudyRunner(const Study& study, const StudyResources& resources)
      : study_(study), resources_(resources) {}

  ExitStatus run() {
    make_folder(study_.folder);
    const RunLock lock(study_.folder);
    study_.keep_file();
    try {
      for (const Member& member : study_.members) outcomes_.push_back(complete(member));
      report();
    } catch (const StudyStopped&) {
      tell("The study has stopped. The same command goes on from here.");
      return ExitStatus::stopped;
    }
    for (const std::string& failure : failures_) tell("stiles: error: " + failure);
    tell(fmt::format("The report is {}", study_.report_path().string()));
    return failures_.empty() ? ExitStatus::done : ExitStatus::failed;
  }

 private:
  /// Returns what became of the member, for the report.
  std::string complete(const Member& member) {
    const char* failure = "not run";
    try {
      if (!study_.has_ended(member)) {
        const Config config = prepare(member);
        failure = "failed";
        simulate_member(member, config);
      } else if (const auto changes = study_.changes_too_late(member); !changes.empty()) {
        tell(fmt::format(
            "Warning: {} has ended under other keys; remove its folder to have it run again:{}",
            member.name(), list_changes(changes)));
      }
      ended_.insert(member.name());
      if (member.role == Role::spin_up) return "finished";
      compared_.push_back(&member);
      failure = "not analysed";
      analyze(member);
      return member.config.solver == SolverKind::mpdata ? fit(member) : "finished";
    } catch (const std::runtime_error& error) {
      std::string outcome = fmt::format("{}: {}", failure, error.what());
      failures_.push_back(fmt::format("{}: {}", member.name(), outcome));
      return outcome;
    }
  }

  /// Writes the input of the run.
  Config prepare(const Member& member) const {
    Config config = member.config;
    if (!study_.run_of(member).holds_run()) {
      if (!member.parent.empty() && !ended_.contains(member.parent)) {
        throw RunError(fmt::format("it starts from {}, which has not finished", member.parent));
      }
      if (member.role == Role::twin && !fitted_.contains(member.parent)) {
        throw RunError(fmt::format("it needs the fit of {}", member.parent));
      }
      make_folder(study_.record(member, ""));
      replace_file(study_.record(member, "origin.txt"), study_.origin_of(member));
      if (member.role == Role::twin) {
        // A copy, since the fit changes when its run is extended.
        const fs::path fitted = study_.record(member, "fitted.yaml");
        replace_file(fitted, read_file(study_.source_of(member) / "twin.yaml"));
        config = twin_config(member, fitted);
      }
    }
    make_folder(study_.record(member, ""));
    replace_file(study_.record(member, "planned.yaml"), to_yaml(config));
    return config;
  }

  void simulate_member(const Member& member, const Config& config) const {
    const RunFolder run = study_.run_of(member);
    Subprocess command =
        stiles_command({"run", study_.record(member, "planned.yaml"), "--out", run.path()},
                       ranks_that_fit(config, resources_.ranks));
    if (const fs::path source = study_.source_of(member); !source.empty() && !run.has_stepped()) {
      command.words.insert(command.words.end(), {"--from", source});
    }
    if ((config.threads > 0 ? config.threads : threads_under_launcher()) > 1) {
      command.variables = variables_for_threads(resources_.launcher);
      // Some versions of srun do not pass the job's cores on to its ranks.
      if (const char* cores = std::getenv("SLURM_CPUS_PER_TASK")) {
        command.variables.push_back({"SRUN_CPUS_PER_TASK", cores});
      }
    }
    // The run keeps its own deadline, and launchers pass this signal on.
    command.deadline = never;
    command.stop_with = SIGUSR1;
    if (resources_.deadline < never) {
      const double left = std::max(resources_.deadline - wall_seconds(), 1e-3);
      command.words.insert(command.words.end(), {"--walltime", fmt::format("{:.3f}", left)});
    }
    call(heading(member, "running"), command);
  }

  void analyze(const Member& member) const {
    member_step(member, "analysis.nc").do_once([&] {
      const fs::path run = study_.run_of(member).path();
      call(heading(member, "analysing"),
           stiles_command(with_window({"analyze", run}), resources_.ranks));
    });
  }

  /// Only twins depend on the fit, so they are what fails without it.
  std::string fit(const Member& member) {
    try {
      std::vector<std::string> words{"fit", study_.run_of(member).path()};
      // A closure's trials take long, so it is only for the members that have twins.
      const bool has_twin = std::ranges::any_of(study_.members, [&](const Member& other) {
        return other.role == Role::twin && other.parent == member.name();
      });
      const std::string option = study_.file.twin_table                 ? "--table"
                                 : study_.file.twin_closure && has_twin ? "--closure"
                                                                        : "";
      if (!option.empty()) words.push_back(option);
      member_step(member, "twin.yaml", option).do_once([&] {
        call(heading(member, "fitting"), stiles_command(words));
      });
    } catch (const RunError& error) {
      return fmt::format("finished, with no fit: {}", error.what());
    }
    fitted_.insert(member.name());
    return "finished";
  }

  void report() {
    std::string input = study_page(study_, outcomes_, "");
    for (const Member* member : compared_) input += state_of(*member);
    const StudyStep step{study_.report_path(), study_.folder / ".study/report.done", input};
    try {
      step.do_once([&] { replace_file(step.product, study_page(study_, outcomes_, compare())); });
    } catch (const RunError& error) {
      failures_.push_back(fmt::format("the report has no figures: {}", error.what()));
      replace_file(step.product, study_page(study_, outcomes_, ""));
    }
  }

  /// Returns the page with the table and the figures of the runs that have ended.
  std::string compare() const {
    if (compared_.empty()) return "";
    std::vector<std::string> words{"compare", "--out", study_.folder};
    for (const Member* member : compared_) words.push_back(study_.run_of(*member).path());
    Subprocess command = stiles_command(with_window(words));
    command.shows_output = true;
    command.own_group = true;  // with its Python
    call("Writing the report", command);
    return read_file(study_.report_path());
  }

  std::string state_of(const Member& member) const {
    const RunStatus status = study_.run_of(member).status();
    return fmt::format("steps: {}\ntime: {}\nstepping_seconds: {}\nwindow: {}\n", status.clock.step,
                       status.clock.time, status.stepping_seconds, study_.file.window);
  }

  StudyStep member_step(const Member& member, const std::string& product,
                        const std::string& option = "") const {
    return {study_.run_of(member).path() / product, study_.record(member, product + ".done"),
            state_of(member) + option};
  }

  std::vector<std::string> with_window(std::vector<std::string> words) const {
    if (!study_.file.window.empty()) words.push_back("--window=" + study_.file.window);
    return words;
  }

  /// With `ranks`, it goes through the launcher.
  Subprocess stiles_command(const std::vector<std::string>& words,
                            std::optional<int> ranks = {}) const {
    Subprocess command;
    if (ranks && !resources_.launcher.empty()) {
      command.words = resources_.launcher;
      command.words.insert(command.words.end(), {"-n", std::to_string(*ranks)});
      command.own_group = true;
    }
    command.words.push_back(program_);
    command.words.insert(command.words.end(), words.begin(), words.end());
    command.deadline = resources_.deadline;
    return command;
  }

  std::string heading(const Member& member, const char* doing) const {
    return fmt::format("[{}/{}] {}: {}", outcomes_.size() + 1, study_.members.size(), member.name(),
                       doing);
  }

  /// Throws RunError or StudyStopped, unless the command succeeds.
  void call(const std::string& purpose, const Subprocess& command) const {
    if (stop_signal() != 0 || wall_seconds() > resources_.deadline) throw StudyStopped();
    tell("== " + purpose);
    const SubprocessEnd end = run_subprocess(command);
    if (end.status == 0) return;
    if (end.status == static_cast<int>(ExitStatus::stopped) || end.was_told_to_stop ||
        stop_signal() != 0) {
      throw StudyStopped();
    }
    throw RunError(end.error);
  }

  const Study& study_;
  const StudyResources& resources_;
  std::string program_ = this_program();
  std::vector<std::string> outcomes_;
  std::vector<std::string> failures_;
  std::set<std::string> ended_;
  std::set<std::string> fitted_;
  std::vector<const Member*> compared_;
};

}  // namespace

ExitStatus run_study(const Study& study, const StudyResources& resources) {
  release_stop_signals(true);
  return StudyRunner(study, resources).run();
}

}  // namespace stiles
