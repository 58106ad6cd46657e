#include "app/run/simulation.hpp"

#include <fmt/chrono.h>

#include <ctime>
#include <optional>

#include "app/run/initial_state.hpp"
#include "app/run/run_loop.hpp"
#include "app/run/solvers.hpp"
#include "core/error.hpp"
#include "elliptic/petsc_session.hpp"
#include "io/config/config_changes.hpp"
#include "io/run/run_lock.hpp"
#include "io/version.hpp"

namespace stiles {
namespace {

std::string full_name(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path full = std::filesystem::canonical(path, error);
  return error ? path : full;
}

class Simulation {
 public:
  Simulation(const RunRequest& request, const Communicator& ranks)
      : request_(request),
        ranks_(ranks),
        config_(request.config),
        folder_(request.folder),
        name_(request.folder.string()),
        log_(ranks.is_root() && !request.quiet) {}

  ExitStatus run() {
    ranks_.on_root([&] {
      folder_.require_no_foreign_files();
      if (!request_.from.empty() && full_name(request_.from) == full_name(folder_.path())) {
        throw InputError(
            fmt::format("--from {} names the new run's own folder; choose another --out", name_));
      }
      if (folder_.holds_run()) lock();
    });
    if (!request_.overwrite) {
      if (const std::optional<Checkpoint> checkpoint = find_checkpoint())
        return resume(*checkpoint);
    }
    return start();
  }

 private:
  enum class Origin { start, checkpoint };

  OutputContext context() { return {config_, folder_, ranks_, log_}; }

  /// For the root alone.
  void lock() {
    if (!lock_.emplace(folder_.path()).is_effective()) {
      log_.line("Warning: this file system has no locks, so nothing keeps a second run out");
    }
  }

  /// Nothing if there is no run yet, or one that was killed before its first step.
  std::optional<Checkpoint> find_checkpoint() {
    const auto path =
        newest_sound_file(folder_.checkpoints(), ranks_, [&](const std::string& fault) {
          log_.line("Warning: passing over a damaged checkpoint: " + fault);
        });
    if (path) return read_checkpoint(*path, ranks_);
    ranks_.on_root([&] {
      if (!lock_) return;
      const char* advice =
          "start a new run from its last snapshot with --from, or afresh with --overwrite";
      if (!folder_.checkpoints().steps().empty()) {
        throw RunError(fmt::format("every checkpoint of {} is damaged; {}", name_, advice));
      }
      if (folder_.has_stepped()) {
        throw InputError(fmt::format("{} holds a run without checkpoints; {}", name_, advice));
      }
    });
    return {};
  }

  ExitStatus start() {
    const std::unique_ptr<Solver> solver = make_solver(config_, ranks_);
    Progress progress;
    if (request_.from.empty()) {
      start_from_config(*solver, config_, ranks_, log_);
    } else {
      start_from_run(*solver, request_.from, ranks_, log_);
      progress.started_from = full_name(request_.from);
    }
    ranks_.on_root([&] {
      if (lock_) return folder_.clear();
      make_folder(folder_.path());
      lock();
      if (folder_.holds_run()) {
        throw InputError(fmt::format("another stiles has just started a run in {}", name_));
      }
    });
    return go(*solver, progress, make_outputs(context()), Origin::start);
  }

  ExitStatus resume(const Checkpoint& checkpoint) {
    require_same_run(checkpoint);
    const Progress& progress = checkpoint.progress;
    if (progress.clock.time >= config_.end_time) return report_end(checkpoint);

    Outputs outputs = make_outputs(context());
    restore_outputs(checkpoint, state_of(outputs), ranks_);
    for (const auto& output : outputs) output->inspect();
    const std::unique_ptr<Solver> solver = make_solver(config_, ranks_);
    restore_state(checkpoint, *solver, ranks_);
    log_.line(fmt::format("Resuming from {}, at day {:.6g}", checkpoint.path.string(),
                          progress.clock.time / seconds_per_day));
    return go(*solver, progress, std::move(outputs), Origin::checkpoint);
  }

  void require_same_run(const Checkpoint& checkpoint) {
    std::string changes;
    for (const KeyChange& change : changes_that_bar_resuming(checkpoint.config, config_)) {
      changes +=
          fmt::format("\n  {} is {} there, and {} here", change.key, change.before, change.after);
    }
    const std::string& origin = checkpoint.progress.started_from;
    if (!request_.from.empty() && origin.empty()) {
      changes += "\n  it did not start from another run";
    }
    if (!changes.empty()) {
      throw InputError(
          fmt::format("the run in {0} cannot be resumed as asked:{1}\nGo on from it in another "
                      "--out with --from {0}, or replace it with --overwrite.",
                      name_, changes));
    }
    if (!request_.from.empty() && origin != full_name(request_.from)) {
      log_.line(fmt::format("Warning: --from has no effect, since the run began from {}", origin));
    }
    const std::string as_asked = to_yaml(config_);
    config_.initial = checkpoint.config.initial;
    if (to_yaml(config_) != as_asked) {
      log_.line("Warning: the new keys of initial have no effect without --overwrite");
    }
  }

  ExitStatus report_end(const Checkpoint& checkpoint) {
    const Progress& progress = checkpoint.progress;
    ranks_.on_root([&] {
      // The run may have been killed between its last checkpoint and its last status.
      const RunStatus status = folder_.status();
      if (status.status != "finished" && progress.clock.time >= folder_.config().end_time) {
        folder_.write_status({"finished", progress.clock, progress.stepping_seconds, status.ranks});
      }
    });
    log_.line(
        fmt::format("The run in {} has ended: it is at day {:.6g}. A later time.end extends it.",
                    name_, progress.clock.time / seconds_per_day));
    return ExitStatus::done;
  }

  ExitStatus go(Solver& solver, const Progress& progress, Outputs outputs, Origin origin) {
    ranks_.on_root([&] { log_.open(folder_.log_path()); });
    log_heading();
    RunLoop loop(context(), solver, std::move(outputs), progress);
    try {
      loop.prepare_folder();
      if (origin == Origin::start) loop.write_start();
      return loop.run(request_.deadline);
    } catch (const RunError& error) {
      loop.record_failure(error.what());
      throw;
    }
  }

  void log_heading() {
    log_.line(fmt::format("{} with {}, PETSc {} and {}, at {:%F %T} UTC", program_version(),
                          mpi_version(), PetscSession::version(), hdf5::version(),
                          fmt::gmtime(std::time(nullptr))));
    const std::string options = PetscSession::options();
    if (!options.empty()) log_.line("PETSc options: " + options);
    log_.line(fmt::format("{}: {} x {} x {} points on {} rank{}, to day {:g}, in {}", config_.name,
                          config_.grid.radius, config_.grid.latitude, config_.grid.longitude,
                          ranks_.size(), ranks_.size() == 1 ? "" : "s",
                          config_.end_time / seconds_per_day, name_));
  }

  const RunRequest& request_;
  const Communicator& ranks_;
  Config config_;
  RunFolder folder_;
  std::string name_;
  RunLog log_;
  std::optional<RunLock> lock_;  // on the root
};

}  // namespace

ExitStatus simulate(const RunRequest& request, const Communicator& ranks) {
  return Simulation(request, ranks).run();
}

Config load_shared_config(const std::string& path_or_name,
                          const std::vector<std::string>& overrides, const Communicator& ranks) {
  std::string text;
  ranks.on_root([&] { text = to_yaml(load_config(path_or_name, overrides)); });
  ranks.broadcast(text);
  Config config;
  ranks.together([&] { config = parse_config(text, path_or_name); });
  return config;
}

}  // namespace stiles
